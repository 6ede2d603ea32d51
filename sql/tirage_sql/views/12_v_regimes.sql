-- One row per frame and municipality: whether it is sampled or counted in full, and in which group.
-- Subqueries, and not one grouped join, so that asking for a municipality reads only its own rows.
SELECT
    m.frame_id,
    m.municipality,
    m.region,
    CASE
        -- size_counts are those of the sampled addresses.
        WHEN CAST(m.size_counts AS TEXT) = '[]' THEN 'counted'
        WHEN EXISTS (
            SELECT 1 FROM frame_groups g
            WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
                AND g.counted_addresses > 0
        ) THEN 'mixed'
        ELSE 'sampled'
    END AS regime,
    (
        SELECT CASE WHEN COUNT(*) = 1 THEN MIN(g.rotation_group) END FROM frame_groups g
        WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
            AND g.counted_addresses > 0
    ) AS counted_group,
    m.dwellings,
    (
        SELECT CAST(SUM(g.counted_dwellings) AS BIGINT) FROM frame_groups g
        WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
    ) AS counted_dwellings,
    m.regime_change IS NOT NULL AS changed
FROM frame_municipalities m
