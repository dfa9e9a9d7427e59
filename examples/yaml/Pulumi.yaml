name: yaml
description: A template, a host, a user group and an action, in Pulumi YAML
runtime: yaml

plugins:
  providers:
    - name: zabbix
      path: node_modules/.bin

config:
  statusToken:
    type: string
    secret: true

resources:
  templates:
    type: zabbix:TemplateGroup
    properties:
      name: Templates/Web

  web:
    type: zabbix:Template
    properties:
      name: Web server
      groups:
        - ${templates.name}
      macros:
        - { macro: CPU.MAX, value: 90 }
      items:
        - { key: system.cpu.util, name: CPU utilization, valueType: FLOAT, units: "%" }
      triggers:
        - name: CPU is busy
          expression: min(//system.cpu.util,5m)>{$CPU.MAX}
          priority: HIGH

  servers:
    type: zabbix:HostGroup
    properties:
      name: Web servers

  web-1:
    type: zabbix:Host
    properties:
      groups:
        - ${servers.name}
      templates:
        - ${web.name}
      interfaces:
        - ip: 192.0.2.10
      macros:
        - macro: STATUS.TOKEN
          type: SECRET_TEXT
          value: ${statusToken}

  operations:
    type: zabbix:UserGroup
    properties:
      name: Operations
      hostGroups:
        - group: ${servers.name}
          permission: READ

  page:
    type: zabbix:TriggerAction
    properties:
      name: Page operations
      conditions:
        - type: HOST_GROUP
          value: ${servers.name}
        - { type: SEVERITY, operator: MORE_EQUAL, value: HIGH }
      operations:
        - type: MESSAGE
          groups:
            - ${operations.name}

outputs:
  hostId: ${web-1.zabbixId}
