-- One row per address that goes to the field: the current draw and its amendments, less the struck.
SELECT s.*
FROM current_samples c
JOIN v_sample s ON s.run_id = c.run_id AND s.municipality = c.municipality AND s.year = c.year
WHERE NOT EXISTS (
    SELECT 1 FROM v_struck x
    WHERE x.run_id = s.run_id AND x.municipality = s.municipality AND x.address_id = s.address_id
)
UNION ALL
SELECT s.*
FROM amendments m
JOIN v_sample s ON s.run_id = m.run_id AND s.municipality = m.municipality
JOIN current_samples c
    ON c.year = s.year AND c.municipality = m.municipality AND c.run_id = m.base_run_id
WHERE m.run_id NOT IN (SELECT run_id FROM run_withdrawals) AND NOT EXISTS (
    SELECT 1 FROM v_struck x
    WHERE x.run_id = s.run_id AND x.municipality = s.municipality AND x.address_id = s.address_id
)
