config:
  service:hosts:
    - orders-1.example.com
    - orders-2.example.com
  service:interval: 30s
  service:maxErrorPercent: 2
