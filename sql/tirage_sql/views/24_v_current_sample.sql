-- One row per selected address that no rerun has superseded.
SELECT s.*
FROM current_samples c
JOIN v_sample s ON s.run_id = c.run_id AND s.municipality = c.municipality AND s.year = c.year
