groups:
  - name: sluice
    rules:
      - alert: SluiceBlockRateSpike
        # One source and cause points to an attack. Many at once, after a release, point to a regression.
        expr: |
          sum by (tenant, source, cause) (rate(sluice_decisions_total{action=~"block|replace|escalate"}[5m]))
            / on (tenant) group_left sum by (tenant) (rate(sluice_decisions_total[5m]))
          > on (tenant) group_left
          0.015 + 3 * (
            sum by (tenant) (rate(sluice_decisions_total{action=~"block|replace|escalate"}[3h] offset 10m))
              / sum by (tenant) (rate(sluice_decisions_total[3h] offset 10m))
          )
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.tenant }}: blocks for {{ $labels.cause }} from {{ $labels.source }} have spiked"
      - alert: SluiceDetectorDegraded
        expr: sum by (detector) (rate(sluice_detector_failures_total[5m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The detector {{ $labels.detector }} is failing" }
      - alert: SluiceAuditFailing
        expr: sum(rate(sluice_request_errors_total{code="audit_failed"}[2m])) > 0 or min(sluice_store_up) == 0
        labels: { severity: critical }
        annotations: { summary: "Decisions cannot be recorded, so requests are being refused" }
      - alert: SluiceOverloaded
        expr: sum(rate(sluice_request_errors_total{code="overloaded"}[5m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Requests are being refused for load. Add replicas" }
      - alert: SluiceReviewQueueDeep
        expr: max by (tenant, route) (sluice_review_open_cases) > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          { summary: "{{ $labels.tenant }}: {{ $value }} cases wait in the {{ $labels.route }} queue" }
      - alert: SluiceReviewDeadlineMissed
        expr: max by (tenant, route) (sluice_review_late_cases) > 0
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.tenant }}: a {{ $labels.route }} case is past its deadline" }
      - alert: SluiceFirstStageMissing
        expr: |
          sum(rate(sluice_first_stage_samples_total{outcome="missed"}[6h]))
            / sum(rate(sluice_first_stage_samples_total[6h])) > 0.01
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "The first stage is clearing text that the encoder would flag" }
