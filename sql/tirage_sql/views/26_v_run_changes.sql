-- One row per address that a rerun or an amendment added to the sample or removed from it.
-- Each branch counts +1 for an address in the sample afterwards and -1 for one in it before.
-- Grouping finds the changes in one pass, where an anti-join would need an index on address_id.
SELECT
    run_id,
    COALESCE(
        (
            SELECT MIN(s.superseded_run_id) FROM supersessions s
            WHERE s.run_id = counted.run_id AND s.municipality = counted.municipality
        ),
        MIN(unit_run_id)
    ) AS superseded_run_id,
    year,
    municipality,
    address_id,
    CASE WHEN SUM(step) > 0 THEN 'added' ELSE 'removed' END AS change,
    COALESCE(MIN(new_dwellings), MIN(old_dwellings)) AS dwellings
FROM (
    -- What the run selected.
    SELECT
        u.run_id, r.year, u.municipality, u.address_id, 1 AS step,
        u.dwellings AS new_dwellings,
        CAST(NULL AS INTEGER) AS old_dwellings,
        CAST(NULL AS INTEGER) AS unit_run_id
    FROM runs r
    JOIN units u ON u.run_id = r.run_id
    WHERE r.state = 'complete' AND r.kind <> 'draw' AND u.selected
    UNION ALL
    -- What an amendment struck or restored.
    SELECT
        x.run_id, r.year, x.municipality, x.address_id,
        CASE x.change WHEN 'struck' THEN -1 ELSE 1 END, NULL, x.dwellings, x.unit_run_id
    FROM amended_addresses x
    JOIN runs r ON r.run_id = x.run_id
    WHERE x.selected AND x.change <> 'moved'
    UNION ALL
    -- What a rerun superseded...
    SELECT s.run_id, r.year, s.municipality, u.address_id, -1, NULL, u.dwellings, NULL
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN units u ON u.run_id = s.superseded_run_id AND u.municipality = s.municipality
    WHERE u.selected
    UNION ALL
    -- ...less what the amendments that stood at the time had struck from that.
    SELECT
        s.run_id, r.year, s.municipality, x.address_id,
        CASE x.change WHEN 'struck' THEN 1 ELSE -1 END, NULL, x.dwellings, NULL
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN amended_addresses x
        ON x.unit_run_id = s.superseded_run_id AND x.municipality = s.municipality
    JOIN runs amendment ON amendment.run_id = x.run_id
    LEFT JOIN run_withdrawals w ON w.run_id = x.run_id
    WHERE x.selected
        AND x.change <> 'moved'
        AND amendment.publication < r.publication
        AND (w.run_id IS NULL OR w.publication > r.publication)
) counted
GROUP BY run_id, year, municipality, address_id
HAVING SUM(step) <> 0
