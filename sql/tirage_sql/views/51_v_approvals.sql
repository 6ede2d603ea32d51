-- One row per sample that an approval covers: a run's result in one municipality.
SELECT
    a.approval_id,
    a.year,
    s.municipality,
    s.run_id,
    s.result_hash,
    a.sample_hash,
    a.note,
    a.operator,
    a.approved_at
FROM approvals a
JOIN approved_samples s ON s.approval_id = a.approval_id
