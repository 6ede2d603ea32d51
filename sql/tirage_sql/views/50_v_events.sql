-- One row per import, draw, rerun, amendment, withdrawal, approval and estimation, oldest first.
SELECT
    event_id,
    kind,
    occurred_at,
    operator,
    year,
    frame_id,
    run_id,
    estimation_id,
    approval_id,
    reason,
    overridden_approval_id,
    reconstructed,
    previous_hash,
    event_hash,
    seals
FROM events
