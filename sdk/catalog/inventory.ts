/** The host inventory's fields as the API and the export format name them, in the order of their codes. */
// prettier-ignore
export const inventoryFields = [
  "type", "type_full", "name", "alias", "os", "os_full", "os_short", "serialno_a", "serialno_b", "tag", "asset_tag",
  "macaddress_a", "macaddress_b", "hardware", "hardware_full", "software", "software_full", "software_app_a",
  "software_app_b", "software_app_c", "software_app_d", "software_app_e", "contact", "location", "location_lat",
  "location_lon", "notes", "chassis", "model", "hw_arch", "vendor", "contract_number", "installer_name",
  "deployment_status", "url_a", "url_b", "url_c", "host_networks", "host_netmask", "host_router", "oob_ip",
  "oob_netmask", "oob_router", "date_hw_purchase", "date_hw_install", "date_hw_expiry", "date_hw_decomm",
  "site_address_a", "site_address_b", "site_address_c", "site_city", "site_state", "site_country", "site_zip",
  "site_rack", "site_notes", "poc_1_name", "poc_1_email", "poc_1_phone_a", "poc_1_phone_b", "poc_1_cell",
  "poc_1_screen", "poc_1_notes", "poc_2_name", "poc_2_email", "poc_2_phone_a", "poc_2_phone_b", "poc_2_cell",
  "poc_2_screen", "poc_2_notes",
] as const;

export type InventoryField = (typeof inventoryFields)[number];

/** How an item's `inventoryLink` names a field. */
export type InventoryLink = Uppercase<InventoryField>;

/** The API's code for each `inventoryLink`. */
export const inventoryCodes = Object.fromEntries(
  inventoryFields.map((field, index) => [field.toUpperCase(), index + 1]),
) as Record<InventoryLink, number>;
