// The export format's words that several declarations have, or that the provider reads, each with its code in the API.

export const statusCodes = { ENABLED: 0, DISABLED: 1 };

export const yesNoCodes = { YES: 1, NO: 0 };

export const severityCodes = { NOT_CLASSIFIED: 0, INFO: 1, WARNING: 2, AVERAGE: 3, HIGH: 4, DISASTER: 5 };

export const valueTypeCodes = { UNSIGNED: 3, FLOAT: 0, CHAR: 1, TEXT: 4, LOG: 2, BINARY: 5, JSON: 6 };

/** The types of items and of discovery rules. */
export const itemTypeCodes = {
  ZABBIX_PASSIVE: 0,
  TRAP: 2,
  SIMPLE: 3,
  INTERNAL: 5,
  ZABBIX_ACTIVE: 7,
  EXTERNAL: 10,
  ODBC: 11,
  IPMI: 12,
  SSH: 13,
  TELNET: 14,
  CALCULATED: 15,
  JMX: 16,
  SNMP_TRAP: 17,
  DEPENDENT: 18,
  HTTP_AGENT: 19,
  SNMP_AGENT: 20,
  SCRIPT: 21,
  BROWSER: 22,
  NESTED: 23,
  TELEMETRY_QUERY: 24,
};

/** The first Zabbix that has each type, for those that 6.0 lacks. */
export const itemTypesSince = { BROWSER: "7.0", NESTED: "7.4", TELEMETRY_QUERY: "8.0" };

export const errorHandlerCodes = { ORIGINAL_ERROR: 0, DISCARD_VALUE: 1, CUSTOM_VALUE: 2, CUSTOM_ERROR: 3 };

export const recoveryModeCodes = { EXPRESSION: 0, RECOVERY_EXPRESSION: 1, NONE: 2 };

export const correlationModeCodes = { DISABLED: 0, TAG_VALUE: 1 };

export const triggerTypeCodes = { SINGLE: 0, MULTIPLE: 1 };

export const interfaceTypeCodes = { ZABBIX: 1, SNMP: 2, IPMI: 3, JMX: 4 };

export const inventoryModeCodes = { DISABLED: -1, MANUAL: 0, AUTOMATIC: 1 };

export const monitoredByCodes = { SERVER: 0, PROXY: 1, PROXY_GROUP: 2 };

export const macroTypeCodes = { TEXT: 0, SECRET_TEXT: 1, VAULT: 2 };

export const widgetFieldTypeCodes = {
  INTEGER: 0,
  STRING: 1,
  HOST_GROUP: 2,
  HOST: 3,
  ITEM: 4,
  ITEM_PROTOTYPE: 5,
  GRAPH: 6,
  GRAPH_PROTOTYPE: 7,
  MAP: 8,
  SERVICE: 9,
  SLA: 10,
  USER: 11,
  ACTION: 12,
  MEDIA_TYPE: 13,
};
