name: teams
description: Teams that log in by SSO, each with its own hosts and its own escalation
main: index.ts
runtime:
  name: nodejs
  options:
    # Node 22.18 and later strip the types themselves, which starts faster.
    typescript: false
