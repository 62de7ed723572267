# NEEDS LEGAL REVIEW. These overlays show the mechanism. They are not legal advice, and using them does not make a
# product comply with any law. Have counsel check each one, and replace the example.com addresses.
extends: default
require_scope: true

regions:
  eu:
    markets:
      [
        AT,
        BE,
        BG,
        CY,
        CZ,
        DE,
        DK,
        EE,
        ES,
        FI,
        FR,
        GR,
        HR,
        HU,
        IE,
        IT,
        LT,
        LU,
        LV,
        MT,
        NL,
        PL,
        PT,
        RO,
        SE,
        SI,
        SK,
      ]
    appeal_route: https://example.com/eu/appeals
    categories:
      hate: { review_threshold: 0.3 }
    personal_data:
      output_if_new: [email, phone, ip_address]
    on_unscreened: { language: escalate }

  us:
    markets: [US]
    appeal_route: https://example.com/us/appeals
    rules:
      - id: us-child-safety
        priority: 100
        when: { score: { category: sexual/minors, at_least: 0.2 } }
        action: escalate
        route: restricted

  india:
    markets: [IN]
    appeal_route: https://example.com/in/grievance-officer
    categories:
      sexual: { tier: high, review_threshold: 0.3 }
      misinformation: { action: escalate }
    on_unscreened: { language: escalate }
