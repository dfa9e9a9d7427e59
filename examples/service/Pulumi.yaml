name: service
description: Monitoring for an order service, with its own hosts and thresholds in each stack
main: index.ts
runtime:
  name: nodejs
  options:
    # Node 22.18 and later strip the types themselves, which starts faster.
    typescript: false
