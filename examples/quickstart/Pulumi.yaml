name: quickstart
description: A template and a host that links it
main: index.ts
runtime:
  name: nodejs
  options:
    # Node 22.18 and later strip the types themselves, which starts faster.
    typescript: false
