name: hosts-from-csv
description: A Zabbix host for each row of a CSV file
main: index.ts
runtime:
  name: nodejs
  options:
    # Node 22.18 and later strip the types themselves, which starts faster.
    typescript: false
