config:
  service:hosts:
    - orders-1.dev.example.com
  service:interval: 5m
  service:maxErrorPercent: 20
