-- One row per run that a municipality's current sample is made of: its base, and each amendment.
SELECT c.year, c.municipality, c.run_id, c.run_id AS base_run_id, r.kind, r.frame_id
FROM current_samples c
JOIN runs r ON r.run_id = c.run_id
UNION ALL
SELECT c.year, c.municipality, m.run_id, m.base_run_id, r.kind, r.frame_id
FROM current_samples c
JOIN amendments m ON m.base_run_id = c.run_id AND m.municipality = c.municipality
JOIN runs r ON r.run_id = m.run_id
WHERE m.run_id NOT IN (SELECT run_id FROM run_withdrawals)
