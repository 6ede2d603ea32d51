-- One row per frame, withdrawn or not.
-- rows_read = addresses + out_of_scope + set_aside + rows_filtered + rows_merged.
SELECT
    f.frame_id,
    f.source,
    f.rows_read,
    f.addresses,
    f.out_of_scope,
    f.set_aside,
    f.dwellings,
    f.municipalities,
    f.seed,
    f.content_hash,
    f.operator,
    f.imported_at,
    f.flow_run_id,
    CASE WHEN w.frame_id IS NULL THEN 'active' ELSE 'withdrawn' END AS status,
    f.rows_filtered,
    f.rows_merged,
    f.dwellings_set_aside,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM frames f
LEFT JOIN frame_withdrawals w ON w.frame_id = f.frame_id
