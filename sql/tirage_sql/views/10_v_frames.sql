-- One row per frame. rows_read = addresses + out_of_scope + set_aside.
SELECT
    frame_id,
    source,
    rows_read,
    addresses,
    out_of_scope,
    set_aside,
    dwellings,
    municipalities,
    seed,
    content_hash,
    operator,
    imported_at,
    flow_run_id
FROM frames
