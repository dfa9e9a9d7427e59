import type { Zabbix } from "./zabbix.ts";

/** What Zabbix writes at any call. */
const bookkeeping = ["auditlog", "changelog", "ids", "sessions", "row_changes"];

/**
 * Has the database note each change of a row. The function that it returns gives those since its last call, sorted:
 * `+table` for a new row, `-table` for a deleted one, and `table.column` for a changed value.
 */
export async function watchRows(zabbix: Zabbix): Promise<() => Promise<string[]>> {
  await zabbix.sql(`
    CREATE TABLE row_changes (change text);
    CREATE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF TG_OP = 'UPDATE' THEN
        INSERT INTO row_changes SELECT TG_TABLE_NAME || '.' || key FROM jsonb_each(to_jsonb(NEW))
          WHERE value <> to_jsonb(OLD) -> key AND key <> 'lastaccess';
      ELSE
        INSERT INTO row_changes VALUES (CASE TG_OP WHEN 'INSERT' THEN '+' ELSE '-' END || TG_TABLE_NAME);
      END IF;
      RETURN NULL;
    END $$;
    DO $$ DECLARE name text; BEGIN
      FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> ALL ('{${bookkeeping}}') LOOP
        EXECUTE format('CREATE TRIGGER noted AFTER INSERT OR UPDATE OR DELETE ON %I FOR EACH ROW EXECUTE FUNCTION note_change()', name);
      END LOOP;
    END $$`);
  return async () => {
    const lines = await zabbix.sql("WITH taken AS (DELETE FROM row_changes RETURNING change) SELECT change FROM taken");
    return lines.split("\n").filter(Boolean).sort();
  };
}
