extends: default
blocked_terms: [marmalade]
untrusted:
  on_injection: cut
tools:
  high_impact: [send_mail]
