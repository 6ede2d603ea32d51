-- One row per run that a municipality's current sample is made of: its base, and each amendment.
-- An amendment is joined on the whole key of current_samples. By its base alone, SQLite would read
-- all of that run's municipalities for each of the amendment's.
SELECT c.year, c.municipality, c.run_id, c.run_id AS base_run_id, r.kind, r.frame_id
FROM current_samples c
JOIN runs r ON r.run_id = c.run_id
UNION ALL
SELECT c.year, c.municipality, m.run_id, m.base_run_id, r.kind, r.frame_id
FROM runs r
CROSS JOIN amendments m
CROSS JOIN current_samples c
WHERE r.kind = 'amendment'
    AND r.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    AND m.run_id = r.run_id
    AND c.year = r.year
    AND c.municipality = m.municipality
    AND c.run_id = m.base_run_id
