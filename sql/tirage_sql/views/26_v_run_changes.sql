-- One row per address that a rerun added to the sample or removed from it.
-- Grouping finds them in one pass, where an anti-join would need an index on address_id.
SELECT
    run_id,
    superseded_run_id,
    year,
    municipality,
    address_id,
    MIN(change) AS change,
    MIN(dwellings) AS dwellings
FROM (
    SELECT
        u.run_id, s.superseded_run_id, r.year, u.municipality, u.address_id, u.dwellings,
        'added' AS change
    FROM runs r
    JOIN units u ON u.run_id = r.run_id
    LEFT JOIN supersessions s ON s.run_id = u.run_id AND s.municipality = u.municipality
    WHERE r.state = 'complete' AND r.parent_run_id IS NOT NULL AND u.selected
    UNION ALL
    SELECT
        s.run_id, s.superseded_run_id, r.year, s.municipality, u.address_id, u.dwellings,
        'removed' AS change
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN units u ON u.run_id = s.superseded_run_id AND u.municipality = s.municipality
    WHERE u.selected
) both_samples
GROUP BY run_id, superseded_run_id, year, municipality, address_id
HAVING COUNT(*) = 1
