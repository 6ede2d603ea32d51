-- One row per pair of selected addresses in a stratum, k before l in the sort.
-- The factors hold a running product, rescaled by 1e-30 at each level (sampling/joint.py).
-- CROSS JOIN makes SQLite start from the few runs, and so seek a municipality in the key of units.
SELECT
    k.run_id,
    r.year,
    k.municipality,
    k.address_type,
    r.rotation_group,
    k.address_id AS address_k,
    l.address_id AS address_l,
    k.position AS position_k,
    l.position AS position_l,
    k.pi AS pi_k,
    l.pi AS pi_l,
    k.pi * l.pi - CASE l.level_in - k.level_out
        WHEN 0 THEN k.joint_out * l.joint_in
        WHEN 1 THEN k.joint_out * l.joint_in * 1e-30
        ELSE 0
    END AS pi_kl
FROM runs r
CROSS JOIN units k
CROSS JOIN units l
WHERE r.state = 'complete'
    AND k.run_id = r.run_id
    AND l.run_id = k.run_id
    AND l.municipality = k.municipality
    AND l.address_type = k.address_type
    AND l.position > k.position
    AND k.selected
    AND l.selected
