SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.current_samples (
    year integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    run_id integer NOT NULL
);
CREATE TABLE public.departed_addresses (
    frame_id integer NOT NULL,
    address_id text NOT NULL COLLATE pg_catalog."C",
    municipality text NOT NULL COLLATE pg_catalog."C",
    rotation_group smallint NOT NULL,
    dwellings integer NOT NULL,
    late_arrival boolean NOT NULL
);
CREATE TABLE public.estimates (
    estimation_id integer NOT NULL,
    line integer NOT NULL,
    variable text NOT NULL,
    statistic text NOT NULL,
    denominator text,
    domain_column text,
    domain text COLLATE pg_catalog."C",
    municipality text COLLATE pg_catalog."C",
    estimate double precision,
    variance double precision,
    standard_error double precision,
    cv double precision,
    lower double precision,
    upper double precision,
    degrees_of_freedom double precision NOT NULL,
    respondents integer NOT NULL,
    note text
);
CREATE TABLE public.estimation_samples (
    estimation_id integer NOT NULL,
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.estimations (
    estimation_id integer NOT NULL,
    request_hash text NOT NULL,
    first_year integer NOT NULL,
    last_year integer NOT NULL,
    run_ids text NOT NULL,
    groups_seen smallint NOT NULL,
    rotation_groups smallint NOT NULL,
    method text NOT NULL,
    confidence double precision NOT NULL,
    calibration_frame_ids text,
    nonresponse text NOT NULL,
    responses text NOT NULL,
    responses_hash text NOT NULL,
    warnings json NOT NULL,
    versions json NOT NULL,
    operator text NOT NULL,
    estimated_at timestamp with time zone NOT NULL
);
CREATE TABLE public.frame_addresses (
    frame_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    rotation_group smallint NOT NULL,
    address_id text NOT NULL COLLATE pg_catalog."C",
    dwellings integer NOT NULL,
    group_given boolean NOT NULL,
    late_arrival boolean NOT NULL,
    address_type text COLLATE pg_catalog."C",
    district text COLLATE pg_catalog."C",
    kept text
);
CREATE TABLE public.frame_groups (
    frame_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    rotation_group smallint NOT NULL,
    addresses integer NOT NULL,
    dwellings bigint NOT NULL
);
CREATE TABLE public.frame_municipalities (
    frame_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    addresses integer NOT NULL,
    out_of_scope integer NOT NULL,
    dwellings bigint NOT NULL,
    size_counts json NOT NULL,
    content_hash text NOT NULL,
    assignment_hash text NOT NULL
);
CREATE TABLE public.frames (
    frame_id integer NOT NULL,
    content_hash text NOT NULL,
    assignment_hash text NOT NULL,
    source text NOT NULL,
    design json NOT NULL,
    seed bigint NOT NULL,
    rows_read bigint NOT NULL,
    addresses bigint NOT NULL,
    out_of_scope bigint NOT NULL,
    set_aside bigint NOT NULL,
    dwellings bigint NOT NULL,
    municipalities integer NOT NULL,
    changes json,
    notes json NOT NULL,
    versions json NOT NULL,
    operator text NOT NULL,
    imported_at timestamp with time zone NOT NULL,
    flow_run_id text
);
CREATE TABLE public.run_municipalities (
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    large_threshold bigint NOT NULL,
    rate double precision,
    rate_limit text,
    target_share double precision,
    addresses integer NOT NULL,
    dwellings bigint NOT NULL,
    sample_size integer NOT NULL,
    expected_dwellings double precision NOT NULL,
    selected_dwellings bigint NOT NULL,
    result_hash text NOT NULL
);
CREATE TABLE public.runs (
    run_id integer NOT NULL,
    state text NOT NULL,
    year integer NOT NULL,
    rotation_group smallint NOT NULL,
    frame_id integer NOT NULL,
    design json NOT NULL,
    design_hash text NOT NULL,
    seed bigint NOT NULL,
    first_seed bigint NOT NULL,
    seed_changed boolean NOT NULL,
    method_version integer NOT NULL,
    parent_run_id integer,
    reason text,
    scope json NOT NULL,
    request_hash text NOT NULL,
    history_mark integer NOT NULL,
    publication integer,
    result_hash text,
    accepted_changes json NOT NULL,
    notes json NOT NULL,
    versions json NOT NULL,
    operator text NOT NULL,
    started_at timestamp with time zone NOT NULL,
    completed_at timestamp with time zone,
    flow_run_id text,
    CONSTRAINT runs_state CHECK ((state = ANY (ARRAY['pending'::text, 'complete'::text, 'abandoned'::text])))
);
CREATE TABLE public.set_aside_rows (
    frame_id integer NOT NULL,
    line bigint NOT NULL,
    address_id text COLLATE pg_catalog."C",
    reason text NOT NULL,
    cells text NOT NULL
);
CREATE TABLE public.strata (
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    address_type text NOT NULL COLLATE pg_catalog."C",
    addresses integer NOT NULL,
    dwellings bigint NOT NULL,
    sample_size integer NOT NULL,
    selected_dwellings bigint NOT NULL
);
CREATE TABLE public.supersessions (
    superseded_run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    run_id integer NOT NULL
);
CREATE TABLE public.units (
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    address_type text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    address_id text NOT NULL COLLATE pg_catalog."C",
    dwellings integer NOT NULL,
    late_arrival boolean NOT NULL,
    pi double precision NOT NULL,
    selected boolean NOT NULL,
    selection_rank integer,
    joint_out double precision NOT NULL,
    joint_in double precision NOT NULL,
    level_out integer NOT NULL,
    level_in integer NOT NULL
);
CREATE VIEW public.v_units AS
 SELECT u.run_id,
    r.year,
    u.municipality,
    u.address_type,
    r.rotation_group,
    u."position",
    u.address_id,
    u.dwellings,
    u.pi,
    u.selected,
    a.district,
    (a.kept)::jsonb AS kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in
   FROM ((public.runs r
     CROSS JOIN public.units u)
     LEFT JOIN public.frame_addresses a ON (((a.frame_id = r.frame_id) AND (a.municipality = u.municipality) AND (a.rotation_group = r.rotation_group) AND (a.address_id = u.address_id))))
  WHERE ((r.state = 'complete'::text) AND (u.run_id = r.run_id));
CREATE VIEW public.v_sample AS
 SELECT u.run_id,
    u.year,
    u.municipality,
    u.address_type,
    u.rotation_group,
    u."position",
    u.address_id,
    u.dwellings,
    u.pi,
    u.selected,
    u.district,
    u.kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in,
    ((1.0)::double precision / u.pi) AS weight
   FROM public.v_units u
  WHERE u.selected;
CREATE VIEW public.v_current_sample AS
 SELECT s.run_id,
    s.year,
    s.municipality,
    s.address_type,
    s.rotation_group,
    s."position",
    s.address_id,
    s.dwellings,
    s.pi,
    s.selected,
    s.district,
    s.kept,
    s.selection_rank,
    s.joint_out,
    s.joint_in,
    s.level_out,
    s.level_in,
    s.weight
   FROM (public.current_samples c
     JOIN public.v_sample s ON (((s.run_id = c.run_id) AND (s.municipality = c.municipality) AND (s.year = c.year))));
CREATE VIEW public.v_municipality_years AS
 SELECT c.year,
    c.municipality,
    r.rotation_group,
    c.run_id,
    r.frame_id,
    f.addresses AS frame_addresses,
    f.dwellings AS frame_dwellings,
    m.addresses,
    m.dwellings,
    m.sample_size,
    m.selected_dwellings,
    m.target_share,
    (m.expected_dwellings / (NULLIF(m.dwellings, 0))::double precision) AS expected_share,
    ((m.selected_dwellings)::double precision / (NULLIF(m.dwellings, 0))::double precision) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason
   FROM (((public.current_samples c
     JOIN public.runs r ON ((r.run_id = c.run_id)))
     JOIN public.run_municipalities m ON (((m.run_id = c.run_id) AND (m.municipality = c.municipality))))
     JOIN public.frame_municipalities f ON (((f.frame_id = r.frame_id) AND (f.municipality = c.municipality))));
CREATE VIEW public.v_cycle_coverage AS
 WITH rotations AS (
         SELECT runs.run_id,
            runs.year,
            runs.design,
            (((runs.design -> 'rotation'::text) ->> 'groups'::text))::integer AS rotation_groups
           FROM public.runs
          WHERE (runs.state = 'complete'::text)
        ), skips AS (
         SELECT DISTINCT r.run_id,
            (json_array_elements_text.value)::numeric AS year
           FROM rotations r,
            LATERAL json_array_elements_text(((r.design -> 'rotation'::text) -> 'skipped_years'::text)) json_array_elements_text(value)
        ), cycle_years AS (
         SELECT r.run_id,
            r.rotation_groups,
            earlier.year
           FROM (rotations r
             JOIN ( SELECT DISTINCT runs.year
                   FROM public.runs) earlier ON ((earlier.year <= r.year)))
          WHERE ((NOT (EXISTS ( SELECT 1
                   FROM skips s
                  WHERE ((s.run_id = r.run_id) AND (s.year = (earlier.year)::numeric))))) AND ((r.year - earlier.year) < (r.rotation_groups + ( SELECT count(*) AS count
                   FROM skips s
                  WHERE ((s.run_id = r.run_id) AND ((s.year >= (earlier.year)::numeric) AND (s.year <= (r.year)::numeric)))))))
        )
 SELECT m.year,
    m.municipality,
    min(seen.year) AS first_year,
    y.rotation_groups,
    count(DISTINCT seen.rotation_group) AS groups_seen,
    (count(DISTINCT seen.rotation_group) >= y.rotation_groups) AS complete,
    sum(seen.addresses) AS addresses,
    (sum(seen.dwellings))::bigint AS dwellings,
    sum(seen.sample_size) AS sample_size,
    (sum(seen.selected_dwellings))::bigint AS selected_dwellings,
    m.frame_dwellings,
    ((sum(seen.selected_dwellings))::double precision / (NULLIF(m.frame_dwellings, 0))::double precision) AS covered_share
   FROM ((public.v_municipality_years m
     JOIN cycle_years y ON ((y.run_id = m.run_id)))
     JOIN public.v_municipality_years seen ON (((seen.year = y.year) AND (seen.municipality = m.municipality))))
  GROUP BY m.year, m.municipality, y.rotation_groups, m.frame_dwellings;
CREATE VIEW public.v_estimates AS
 SELECT e.estimation_id,
    e.line,
    n.first_year,
    n.last_year,
    e.variable,
    e.statistic,
    e.denominator,
    e.domain_column,
    e.domain,
    e.municipality,
    e.estimate,
    e.variance,
    e.standard_error,
    e.cv,
    e.lower,
    e.upper,
    n.confidence,
    e.degrees_of_freedom,
    e.respondents,
    n.method,
    e.note,
        CASE
            WHEN (stale.estimation_id IS NULL) THEN 'current'::text
            ELSE 'superseded'::text
        END AS status,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    (n.warnings)::text AS warnings,
    n.operator,
    n.estimated_at
   FROM ((public.estimations n
     JOIN public.estimates e ON ((e.estimation_id = n.estimation_id)))
     LEFT JOIN ( SELECT DISTINCT used.estimation_id
           FROM (public.supersessions s
             JOIN public.estimation_samples used ON (((used.run_id = s.superseded_run_id) AND (used.municipality = s.municipality))))) stale ON ((stale.estimation_id = n.estimation_id)));
CREATE VIEW public.v_frames AS
 SELECT frames.frame_id,
    frames.source,
    frames.rows_read,
    frames.addresses,
    frames.out_of_scope,
    frames.set_aside,
    frames.dwellings,
    frames.municipalities,
    frames.seed,
    frames.content_hash,
    frames.operator,
    frames.imported_at,
    frames.flow_run_id
   FROM public.frames;
CREATE VIEW public.v_joint_probabilities AS
 SELECT k.run_id,
    r.year,
    k.municipality,
    k.address_type,
    r.rotation_group,
    k.address_id AS address_k,
    l.address_id AS address_l,
    k."position" AS position_k,
    l."position" AS position_l,
    k.pi AS pi_k,
    l.pi AS pi_l,
    ((k.pi * l.pi) -
        CASE (l.level_in - k.level_out)
            WHEN 0 THEN (k.joint_out * l.joint_in)
            WHEN 1 THEN ((k.joint_out * l.joint_in) * (0.000000000000000000000000000001)::double precision)
            ELSE (0)::double precision
        END) AS pi_kl
   FROM ((public.runs r
     CROSS JOIN public.units k)
     CROSS JOIN public.units l)
  WHERE ((r.state = 'complete'::text) AND (k.run_id = r.run_id) AND (l.run_id = k.run_id) AND (l.municipality = k.municipality) AND (l.address_type = k.address_type) AND (l."position" > k."position") AND k.selected AND l.selected);
CREATE VIEW public.v_run_changes AS
 SELECT both_samples.run_id,
    both_samples.superseded_run_id,
    both_samples.year,
    both_samples.municipality,
    both_samples.address_id,
    min(both_samples.change) AS change,
    min(both_samples.dwellings) AS dwellings
   FROM ( SELECT u.run_id,
            s.superseded_run_id,
            r.year,
            u.municipality,
            u.address_id,
            u.dwellings,
            'added'::text AS change
           FROM ((public.runs r
             JOIN public.units u ON ((u.run_id = r.run_id)))
             LEFT JOIN public.supersessions s ON (((s.run_id = u.run_id) AND (s.municipality = u.municipality))))
          WHERE ((r.state = 'complete'::text) AND (r.parent_run_id IS NOT NULL) AND u.selected)
        UNION ALL
         SELECT s.run_id,
            s.superseded_run_id,
            r.year,
            s.municipality,
            u.address_id,
            u.dwellings,
            'removed'::text AS change
           FROM ((public.supersessions s
             JOIN public.runs r ON ((r.run_id = s.run_id)))
             JOIN public.units u ON (((u.run_id = s.superseded_run_id) AND (u.municipality = s.municipality))))
          WHERE u.selected) both_samples
  GROUP BY both_samples.run_id, both_samples.superseded_run_id, both_samples.year, both_samples.municipality, both_samples.address_id
 HAVING (count(*) = 1);
CREATE VIEW public.v_runs AS
 SELECT r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
        CASE
            WHEN (NOT (EXISTS ( SELECT 1
               FROM public.supersessions s
              WHERE (s.superseded_run_id = r.run_id)))) THEN 'current'::text
            WHEN (EXISTS ( SELECT 1
               FROM public.current_samples c
              WHERE (c.run_id = r.run_id))) THEN 'partly superseded'::text
            ELSE 'superseded'::text
        END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    COALESCE(t.municipalities, (0)::bigint) AS municipalities,
    COALESCE(t.addresses, (0)::bigint) AS addresses,
    COALESCE(t.dwellings, (0)::bigint) AS dwellings,
    COALESCE(t.sample_size, (0)::bigint) AS sample_size,
    COALESCE(t.selected_dwellings, (0)::bigint) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id
   FROM ((public.runs r
     JOIN public.frames f ON ((f.frame_id = r.frame_id)))
     LEFT JOIN ( SELECT run_municipalities.run_id,
            count(*) AS municipalities,
            sum(run_municipalities.addresses) AS addresses,
            (sum(run_municipalities.dwellings))::bigint AS dwellings,
            sum(run_municipalities.sample_size) AS sample_size,
            (sum(run_municipalities.selected_dwellings))::bigint AS selected_dwellings
           FROM public.run_municipalities
          GROUP BY run_municipalities.run_id) t ON ((t.run_id = r.run_id)))
  WHERE (r.state = 'complete'::text);
CREATE VIEW public.v_set_aside AS
 SELECT set_aside_rows.frame_id,
    set_aside_rows.line,
    set_aside_rows.address_id,
    set_aside_rows.reason,
    (set_aside_rows.cells)::json AS cells
   FROM public.set_aside_rows;
CREATE VIEW public.v_strata AS
 SELECT s.run_id,
    r.year,
    s.municipality,
    s.address_type,
    r.rotation_group,
    s.addresses,
    s.sample_size,
    s.dwellings,
    s.selected_dwellings
   FROM (public.runs r
     JOIN public.strata s ON ((s.run_id = r.run_id)))
  WHERE (r.state = 'complete'::text);
INSERT INTO public.alembic_version VALUES ('0002');
INSERT INTO public.current_samples VALUES (2024, '2A004', 1);
INSERT INTO public.current_samples VALUES (2024, '01004', 2);
INSERT INTO public.current_samples VALUES (2025, '01004', 3);
INSERT INTO public.current_samples VALUES (2025, '2A004', 3);
INSERT INTO public.departed_addresses VALUES (1, '01004-0001', '01004', 1, 7, false);
INSERT INTO public.departed_addresses VALUES (1, '01004-0000', '01004', 1, 0, false);
INSERT INTO public.estimates VALUES (1, 1, 'y', 'total', NULL, NULL, NULL, NULL, 93.61111111111111, 16.88734567901235, 4.109421574748976, 0.04389886548693268, 79.30765458354573, 107.9145676386765, 2.5972919643569923, 20, NULL);
INSERT INTO public.estimation_samples VALUES (1, 1, '2A004');
INSERT INTO public.estimation_samples VALUES (1, 2, '01004');
INSERT INTO public.estimation_samples VALUES (1, 3, '01004');
INSERT INTO public.estimation_samples VALUES (1, 3, '2A004');
INSERT INTO public.estimations VALUES (1, '5a4172d699a2157b097b3ffd88615cd85b388c2f58811d1417c330d4bd2c11bc', 2024, 2025, '1,2,3', 2, 2, 'anchored_contrast', 0.95, NULL, 'stop', 'DataFrame', '4d905b373265a4326fbb2930e97de18eb2f4265ea984ed063b923b9f842fb173', '["Left out 30 responses for addresses not in the sample: \"01004-0000\", \"01004-0001\", \"01004-0003\", \"01004-0004\", \"01004-0006\" and 25 more."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:21.83778+00');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0000', 0, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0001', 7, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0002', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0003', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0004', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0009', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0010', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0012', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0018', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0019', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0020', 69, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 1, '01004-0021', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0005', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0006', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0007', 49, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0008', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0011', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0013', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0014', 17, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0015', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0016', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0017', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0022', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '01004', 2, '01004-0023', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0001', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0007', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0008', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0012', 0, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0013', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0016', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0017', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0018', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0019', 34, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0020', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0022', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 1, '2A004-0023', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0000', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0002', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0003', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0004', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0005', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0006', 20, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0009', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0010', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0011', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0014', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0015', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (1, '2A004', 2, '2A004-0021', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0002', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0003', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0004', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0009', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0010', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0012', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0018', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0019', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0020', 69, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0021', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 1, '01004-0091', 1, false, true, NULL, NULL, '{"street":null}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0005', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0006', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0007', 49, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0008', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0011', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0013', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0014', 17, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0015', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0016', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0017', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0022', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0023', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '01004', 2, '01004-0090', 3, false, true, NULL, NULL, '{"street":null}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0001', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0007', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0008', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0012', 0, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0013', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0016', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0017', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0018', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0019', 34, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0020', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0022', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 1, '2A004-0023', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0000', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0002', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0003', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0004', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0005', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0006', 20, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0009', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0010', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0011', 3, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0014', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0015', 1, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_addresses VALUES (2, '2A004', 2, '2A004-0021', 2, false, false, NULL, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.frame_groups VALUES (1, '01004', 1, 11, 95);
INSERT INTO public.frame_groups VALUES (1, '01004', 2, 12, 86);
INSERT INTO public.frame_groups VALUES (1, '2A004', 1, 11, 54);
INSERT INTO public.frame_groups VALUES (1, '2A004', 2, 12, 42);
INSERT INTO public.frame_groups VALUES (2, '01004', 1, 11, 89);
INSERT INTO public.frame_groups VALUES (2, '01004', 2, 13, 89);
INSERT INTO public.frame_groups VALUES (2, '2A004', 1, 11, 54);
INSERT INTO public.frame_groups VALUES (2, '2A004', 2, 12, 42);
INSERT INTO public.frame_municipalities VALUES (1, '01004', 23, 1, 181, '[[0, 1], [1, 5], [2, 8], [3, 6], [7, 1], [17, 1], [49, 1], [69, 1]]', '3881b5a632c003319223686c4888c9eae3f4ee4bbd543d0069210bee6af63d4c', 'b242ae0be822cf79c1462bb3bdc78f1e47ab2ff5fd6002bedefade326383dace');
INSERT INTO public.frame_municipalities VALUES (1, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa');
INSERT INTO public.frame_municipalities VALUES (2, '01004', 24, 0, 178, '[[1, 6], [2, 8], [3, 7], [17, 1], [49, 1], [69, 1]]', '88b0571bced75ab1b855b3a6ae564262475b36d0d967cd7476abead5e78cab96', '93683abaa9e6fe06b5eb9de1eea0f2f4b81eefd1be79de5ad5f8da947f56b223');
INSERT INTO public.frame_municipalities VALUES (2, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa');
INSERT INTO public.frames VALUES (1, '11923ca7c79c18b745ea319f4edd12447208f29c672f86d893d66b71721cf928', '0e1611e22cc9cfa1dfa1fb3d2a184e40c3230e90726b0ed4c6a5b3d201fa8933', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 1, 48, 46, 2, 0, 277, 2, NULL, '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:16.906336+00', NULL);
INSERT INTO public.frames VALUES (2, 'f29b42afdd0ed4ecd9d87a6d3aa6a7ac225f4a968653bf9ace997aaf844b8300', 'bbbbd2f714bacdaa9367cd0a585335c6bbd26d03e26fcd2c9f35744aa469fc80', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 3, 49, 47, 1, 1, 274, 2, '{"added": 2, "returned": 0, "removed": 2, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:19.180051+00', NULL);
INSERT INTO public.run_municipalities VALUES (1, '01004', 70, 0.4, NULL, 0.4, 11, 95, 4, 34.54545454545455, 13, 'bbf75c0ec74da137fd6cd33b80a08d376617569563ff6fc345e8afb6097a889a');
INSERT INTO public.run_municipalities VALUES (1, '2A004', 60, 0.4, NULL, 0.4, 11, 54, 4, 19.63636363636363, 40, 'd66ff6491254cc502c3e808baa8c9083eba4bef51303f7266645add9e1c4d83f');
INSERT INTO public.run_municipalities VALUES (2, '01004', 70, 0.3931818181818182, NULL, 0.4, 11, 89, 5, 36.19999999999999, 9, '52350a0622e583416308dd830b344a5a7839e1150db1752f626599250d1061f8');
INSERT INTO public.run_municipalities VALUES (3, '01004', 70, 0.37906976744186044, NULL, 0.4, 13, 89, 6, 75.89999999999998, 76, '4b327596979e92b1e116883799a546e40ecca91e75094437bcd94ad8b4e38887');
INSERT INTO public.run_municipalities VALUES (3, '2A004', 60, 0.4, NULL, 0.4, 12, 42, 5, 29.090909090909093, 29, '96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863');
INSERT INTO public.runs VALUES (1, 'complete', 2024, 1, 1, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 'ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51', 2, 2, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004"], "withdrawn": []}', '99dd87a0e5517bfc21dc70e0b50740379e7f411ff847741dddcc41d8e5f6aa89', 0, 1, 'c1896df58146e0987a2944db9e97e5d6eba200e6e49d49bb60a1a7422657a016', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:17.058975+00', '2026-12-21 17:12:18.90671+00', NULL);
INSERT INTO public.runs VALUES (2, 'complete', 2024, 1, 2, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 'ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51', 4, 2, true, 1, 1, 'corrected register', '{"drawn": ["01004"], "withdrawn": []}', '678b5d98a2ec2fea6e007f5b80c886beb06411668cb12a33fcbce0b182fc3e39', 0, 2, 'ca69f46255237d49f451b923f3583cc37b114d887a843d13964cd69140a82b6d', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:19.269316+00', '2026-12-21 17:12:19.405577+00', NULL);
INSERT INTO public.runs VALUES (3, 'complete', 2025, 2, 2, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings"}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85', 5, 5, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004"], "withdrawn": []}', 'f93ddc642cc6364673fe04bf92bde1d7110d3b0cbedacfff7d430f03092d968c', 2, 3, 'ac0aec7745fc4cdc40a9e96eb694b0d1dd46604d3d157864f30e5b028d85dedd', '{}', '["The design has changed since 2024: sample.size from unset to dwellings."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-21 17:12:19.64016+00', '2026-12-21 17:12:20.300721+00', NULL);
INSERT INTO public.set_aside_rows VALUES (2, 49, '01004-0092', 'dwellings must be a whole number, 0 or more', '{"address_id":"01004-0092","district":null,"dwellings":"-8","municipality":"01004","street":null}');
INSERT INTO public.strata VALUES (1, '01004', 'other', 11, 95, 4, 13);
INSERT INTO public.strata VALUES (1, '2A004', 'other', 11, 54, 4, 40);
INSERT INTO public.strata VALUES (2, '01004', 'new', 1, 1, 1, 1);
INSERT INTO public.strata VALUES (2, '01004', 'other', 10, 88, 4, 8);
INSERT INTO public.strata VALUES (3, '01004', 'new', 1, 3, 1, 3);
INSERT INTO public.strata VALUES (3, '01004', 'other', 12, 86, 5, 73);
INSERT INTO public.strata VALUES (3, '2A004', 'other', 12, 42, 5, 29);
INSERT INTO public.supersessions VALUES (1, '01004', 2);
INSERT INTO public.units VALUES (1, '01004', 'other', 1, '01004-0020', 69, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 2, '01004-0001', 7, false, 0.36363636363636365, true, 1, 0.36363636363636365, 0.36363636363636365, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 3, '01004-0009', 3, false, 0.36363636363636365, false, NULL, 1.6969696969696968, 0.23863636363636362, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 4, '01004-0010', 3, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 5, '01004-0012', 3, false, 0.36363636363636365, true, 2, 9.696969696969697, 0.013636363636363636, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 6, '01004-0002', 2, false, 0.36363636363636365, false, NULL, 76.36363636363636, 0.0053030303030303025, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 7, '01004-0003', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 8, '01004-0004', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 9, '01004-0021', 2, false, 0.36363636363636365, true, 3, 3436.363636363637, 0.00011784511784511783, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 10, '01004-0018', 1, false, 0.36363636363636365, false, NULL, 5236.363636363638, 2.525252525252525e-05, 0, 0);
INSERT INTO public.units VALUES (1, '01004', 'other', 11, '01004-0019', 1, false, 0.36363636363636365, true, 4, 0, 2.525252525252525e-05, 2, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 1, '2A004-0019', 34, false, 0.36363636363636365, true, 1, 0.36363636363636365, 0.36363636363636365, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 2, '2A004-0007', 3, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 3, '2A004-0008', 3, false, 0.36363636363636365, true, 2, 1.6969696969696968, 0.23863636363636362, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 4, '2A004-0013', 3, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 5, '2A004-0001', 2, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 6, '2A004-0020', 2, false, 0.36363636363636365, false, NULL, 76.36363636363636, 0.0053030303030303025, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 7, '2A004-0022', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 8, '2A004-0023', 2, false, 0.36363636363636365, true, 3, 196.36363636363637, 0.0006734006734006733, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 9, '2A004-0016', 1, false, 0.36363636363636365, true, 4, 3436.363636363637, 0.00011784511784511783, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 10, '2A004-0017', 1, false, 0.36363636363636365, false, NULL, 5236.363636363638, 2.525252525252525e-05, 0, 0);
INSERT INTO public.units VALUES (1, '2A004', 'other', 11, '2A004-0018', 1, false, 0.36363636363636365, false, NULL, 0, 2.525252525252525e-05, 2, 0);
INSERT INTO public.units VALUES (2, '01004', 'new', 1, '01004-0091', 1, true, 1, true, 1, 0, 0, 0, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 1, '01004-0020', 69, false, 0.4, false, NULL, 0.4, 0.4, 0, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 2, '01004-0009', 3, false, 0.4, true, 1, 0.4, 0.4, 0, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 3, '01004-0010', 3, false, 0.4, false, NULL, 2.4000000000000004, 0.15000000000000002, 0, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 4, '01004-0012', 3, false, 0.4, false, NULL, 6.4, 0.025, 0, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 5, '01004-0002', 2, false, 0.4, true, 2, 0, 0.025, 2, 0);
INSERT INTO public.units VALUES (2, '01004', 'other', 6, '01004-0003', 2, false, 0.4, false, NULL, 0.4, 0.4, 2, 2);
INSERT INTO public.units VALUES (2, '01004', 'other', 7, '01004-0004', 2, false, 0.4, false, NULL, 0.4, 0.4, 2, 2);
INSERT INTO public.units VALUES (2, '01004', 'other', 8, '01004-0021', 2, false, 0.4, true, 3, 2.4000000000000004, 0.15000000000000002, 2, 2);
INSERT INTO public.units VALUES (2, '01004', 'other', 9, '01004-0018', 1, false, 0.4, true, 4, 6.4, 0.025, 2, 2);
INSERT INTO public.units VALUES (2, '01004', 'other', 10, '01004-0019', 1, false, 0.4, false, NULL, 0, 0.025, 4, 2);
INSERT INTO public.units VALUES (3, '01004', 'new', 1, '01004-0090', 3, true, 1, true, 1, 0, 0, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 1, '01004-0007', 49, false, 1, true, 1, 0, 0, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 2, '01004-0014', 17, false, 1, true, 2, 0, 0, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 3, '01004-0008', 3, false, 0.45, true, 3, 0.45, 0.45, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 4, '01004-0011', 3, false, 0.45, false, NULL, 0.45, 0.45, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 5, '01004-0013', 3, false, 0.45, false, NULL, 4.95, 0.061111111111111116, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 6, '01004-0005', 2, false, 0.3, true, 4, 5.014285714285714, 0.017948717948717947, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 7, '01004-0006', 2, false, 0.3, false, NULL, 5.014285714285714, 0.017948717948717947, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 8, '01004-0022', 2, false, 0.3, true, 5, 222.29999999999998, 0.0022042285200179934, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 9, '01004-0023', 2, false, 0.3, false, NULL, 285.8142857142857, 0.0003148897885739991, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 10, '01004-0015', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 11, '01004-0016', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0);
INSERT INTO public.units VALUES (3, '01004', 'other', 12, '01004-0017', 1, false, 0.15, false, NULL, 0, 0.00015744489428699956, 2, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 1, '2A004-0006', 20, false, 1, true, 1, 0, 0, 0, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 2, '2A004-0009', 3, false, 0.5454545454545454, false, NULL, 0.5454545454545454, 0.5454545454545454, 0, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 3, '2A004-0010', 3, false, 0.5454545454545454, true, 2, 0.5454545454545455, 0.3787878787878788, 0, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 4, '2A004-0011', 3, false, 0.5454545454545454, true, 3, 6.545454545454545, 0.04545454545454545, 0, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 5, '2A004-0002', 2, false, 0.36363636363636365, false, NULL, 0, 0.030303030303030304, 2, 0);
INSERT INTO public.units VALUES (3, '2A004', 'other', 6, '2A004-0003', 2, false, 0.36363636363636365, true, 4, 0.36363636363636365, 0.36363636363636365, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 7, '2A004-0004', 2, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 8, '2A004-0005', 2, false, 0.36363636363636365, false, NULL, 1.6969696969696968, 0.23863636363636362, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 9, '2A004-0021', 2, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 10, '2A004-0000', 1, false, 0.18181818181818182, true, 5, 4.848484848484849, 0.006818181818181818, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 11, '2A004-0014', 1, false, 0.18181818181818182, false, NULL, 4.848484848484849, 0.006818181818181818, 2, 2);
INSERT INTO public.units VALUES (3, '2A004', 'other', 12, '2A004-0015', 1, false, 0.18181818181818182, false, NULL, 0, 0.006818181818181818, 4, 2);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.current_samples
    ADD CONSTRAINT current_samples_pkey PRIMARY KEY (year, municipality);
ALTER TABLE ONLY public.departed_addresses
    ADD CONSTRAINT departed_addresses_pkey PRIMARY KEY (frame_id, address_id);
ALTER TABLE ONLY public.estimates
    ADD CONSTRAINT estimates_pkey PRIMARY KEY (estimation_id, line);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_pkey PRIMARY KEY (estimation_id, run_id, municipality);
ALTER TABLE ONLY public.estimations
    ADD CONSTRAINT estimations_pkey PRIMARY KEY (estimation_id);
ALTER TABLE ONLY public.estimations
    ADD CONSTRAINT estimations_request_hash_key UNIQUE (request_hash);
ALTER TABLE ONLY public.frame_addresses
    ADD CONSTRAINT frame_addresses_pkey PRIMARY KEY (frame_id, municipality, rotation_group, address_id);
ALTER TABLE ONLY public.frame_groups
    ADD CONSTRAINT frame_groups_pkey PRIMARY KEY (frame_id, municipality, rotation_group);
ALTER TABLE ONLY public.frame_municipalities
    ADD CONSTRAINT frame_municipalities_pkey PRIMARY KEY (frame_id, municipality);
ALTER TABLE ONLY public.frames
    ADD CONSTRAINT frames_pkey PRIMARY KEY (frame_id);
ALTER TABLE ONLY public.run_municipalities
    ADD CONSTRAINT run_municipalities_pkey PRIMARY KEY (run_id, municipality);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_publication_key UNIQUE (publication);
ALTER TABLE ONLY public.set_aside_rows
    ADD CONSTRAINT set_aside_rows_pkey PRIMARY KEY (frame_id, line);
ALTER TABLE ONLY public.strata
    ADD CONSTRAINT strata_pkey PRIMARY KEY (run_id, municipality, address_type);
ALTER TABLE ONLY public.supersessions
    ADD CONSTRAINT supersessions_pkey PRIMARY KEY (superseded_run_id, municipality);
ALTER TABLE ONLY public.units
    ADD CONSTRAINT units_pkey PRIMARY KEY (run_id, municipality, address_type, "position");
CREATE INDEX current_samples_by_municipality ON public.current_samples USING btree (municipality);
CREATE INDEX current_samples_by_run ON public.current_samples USING btree (run_id);
CREATE INDEX supersessions_by_run ON public.supersessions USING btree (run_id, municipality);
CREATE INDEX units_surveyed_arrivals ON public.units USING btree (address_id) WHERE (late_arrival AND selected);
ALTER TABLE ONLY public.current_samples
    ADD CONSTRAINT current_samples_run_id_municipality_fkey FOREIGN KEY (run_id, municipality) REFERENCES public.run_municipalities(run_id, municipality);
ALTER TABLE ONLY public.estimates
    ADD CONSTRAINT estimates_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.frame_groups
    ADD CONSTRAINT frame_groups_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.frame_municipalities
    ADD CONSTRAINT frame_municipalities_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.run_municipalities
    ADD CONSTRAINT run_municipalities_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_parent_run_id_fkey FOREIGN KEY (parent_run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.strata
    ADD CONSTRAINT strata_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.supersessions
    ADD CONSTRAINT supersessions_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.supersessions
    ADD CONSTRAINT supersessions_superseded_run_id_fkey FOREIGN KEY (superseded_run_id) REFERENCES public.runs(run_id);
