-- One row per address of a current draw, selected or not, that an amendment found to be gone.
SELECT
    r.year,
    x.unit_run_id AS run_id,
    x.municipality,
    x.address_type,
    x.position,
    x.address_id,
    x.dwellings,
    x.pi,
    x.selected,
    x.run_id AS struck_by
FROM amended_addresses x
JOIN runs r ON r.run_id = x.run_id
WHERE x.change = 'struck'
    AND x.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    AND NOT EXISTS (
        SELECT 1 FROM amended_addresses later
        WHERE later.unit_run_id = x.unit_run_id
            AND later.municipality = x.municipality
            AND later.address_id = x.address_id
            AND later.run_id > x.run_id
            AND later.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    )
    AND NOT EXISTS (
        SELECT 1 FROM supersessions s
        WHERE s.superseded_run_id = x.unit_run_id
            AND s.municipality = x.municipality
            AND s.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    )
