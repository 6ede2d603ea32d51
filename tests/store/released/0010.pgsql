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
CREATE TABLE public.amended_addresses (
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    address_id text NOT NULL COLLATE pg_catalog."C",
    change text NOT NULL,
    now_in text NOT NULL COLLATE pg_catalog."C",
    unit_run_id integer NOT NULL,
    address_type text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    dwellings integer NOT NULL,
    pi double precision NOT NULL,
    selected boolean NOT NULL
);
CREATE TABLE public.amendments (
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    base_run_id integer NOT NULL
);
CREATE TABLE public.approvals (
    approval_id integer NOT NULL,
    year integer NOT NULL,
    sample_hash text NOT NULL,
    note text,
    operator text NOT NULL,
    approved_at timestamp with time zone NOT NULL
);
CREATE TABLE public.approved_samples (
    approval_id integer NOT NULL,
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    result_hash text NOT NULL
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
    late_arrival boolean NOT NULL,
    departed_in integer NOT NULL,
    counted boolean DEFAULT false NOT NULL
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
    note text,
    quantile double precision,
    change double precision,
    change_standard_error double precision,
    change_lower double precision,
    change_upper double precision
);
CREATE TABLE public.estimation_approvals (
    approval_id integer NOT NULL,
    estimation_id integer NOT NULL,
    estimation_hash text NOT NULL,
    note text,
    operator text NOT NULL,
    approved_at timestamp with time zone NOT NULL
);
CREATE TABLE public.estimation_samples (
    estimation_id integer NOT NULL,
    run_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.estimation_weights (
    estimation_id integer NOT NULL,
    address_id text NOT NULL COLLATE pg_catalog."C",
    year integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    weight double precision NOT NULL
);
CREATE TABLE public.estimation_withdrawals (
    estimation_id integer NOT NULL,
    reason text NOT NULL,
    operator text NOT NULL,
    withdrawn_at timestamp with time zone NOT NULL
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
    estimated_at timestamp with time zone NOT NULL,
    reference_year integer,
    row_id text,
    options json,
    publication integer,
    scope_years text,
    postponed_years text,
    is_whole boolean,
    map_frame_id integer,
    findings json
);
CREATE TABLE public.events (
    event_id integer NOT NULL,
    kind text NOT NULL,
    occurred_at timestamp with time zone NOT NULL,
    operator text NOT NULL,
    year integer,
    frame_id integer,
    run_id integer,
    estimation_id integer,
    approval_id integer,
    reason text,
    overridden_approval_id integer,
    reconstructed boolean NOT NULL,
    previous_hash text NOT NULL,
    event_hash text NOT NULL,
    seals text NOT NULL
);
CREATE TABLE public.frame_blocks (
    frame_id integer NOT NULL,
    first_municipality text NOT NULL COLLATE pg_catalog."C",
    rotation_group smallint NOT NULL,
    last_municipality text NOT NULL COLLATE pg_catalog."C",
    checksum bigint NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE ONLY public.frame_blocks ALTER COLUMN data SET STORAGE EXTERNAL;
CREATE TABLE public.frame_groups (
    frame_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    rotation_group smallint NOT NULL,
    addresses integer NOT NULL,
    dwellings bigint NOT NULL,
    counted_addresses integer DEFAULT 0 NOT NULL,
    counted_dwellings bigint DEFAULT '0'::bigint NOT NULL
);
CREATE TABLE public.frame_moves (
    source text NOT NULL COLLATE pg_catalog."C",
    destination text NOT NULL COLLATE pg_catalog."C",
    frame_id integer NOT NULL,
    addresses integer NOT NULL
);
CREATE TABLE public.frame_municipalities (
    frame_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    addresses integer NOT NULL,
    out_of_scope integer NOT NULL,
    dwellings bigint NOT NULL,
    size_counts json NOT NULL,
    content_hash text NOT NULL,
    assignment_hash text NOT NULL,
    dealt_by_district boolean DEFAULT false NOT NULL,
    region text,
    regime_change text
);
CREATE TABLE public.frame_withdrawals (
    frame_id integer NOT NULL,
    reason text NOT NULL,
    operator text NOT NULL,
    withdrawn_at timestamp with time zone NOT NULL,
    flow_run_id text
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
    flow_run_id text,
    dwellings_set_aside bigint,
    rows_filtered bigint DEFAULT '0'::bigint NOT NULL,
    rows_merged bigint DEFAULT '0'::bigint NOT NULL,
    set_aside_by_municipality json DEFAULT '{}'::json NOT NULL,
    concerns json DEFAULT '[]'::json NOT NULL
);
CREATE TABLE public.populations (
    estimation_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    region text,
    population double precision,
    standard_error double precision,
    lower double precision,
    upper double precision,
    in_dwellings double precision,
    added bigint NOT NULL,
    dwellings double precision NOT NULL,
    method text,
    first_year integer,
    last_year integer
);
CREATE TABLE public.response_rates (
    estimation_id integer NOT NULL,
    municipality text NOT NULL COLLATE pg_catalog."C",
    year integer NOT NULL,
    selected integer NOT NULL,
    responded integer NOT NULL,
    no_response integer NOT NULL,
    out_of_scope integer NOT NULL,
    weighted_responded double precision NOT NULL,
    weighted_no_response double precision NOT NULL,
    dwellings_responded integer,
    dwellings_no_response integer,
    dwellings_vacant integer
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
    result_hash text NOT NULL,
    counted_addresses integer DEFAULT 0 NOT NULL,
    counted_dwellings bigint DEFAULT '0'::bigint NOT NULL
);
CREATE TABLE public.run_withdrawals (
    run_id integer NOT NULL,
    reason text NOT NULL,
    operator text NOT NULL,
    withdrawn_at timestamp with time zone NOT NULL,
    publication integer NOT NULL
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
    kind text DEFAULT 'draw'::text NOT NULL,
    concerns json DEFAULT '[]'::json NOT NULL,
    CONSTRAINT runs_state CHECK ((state = ANY (ARRAY['pending'::text, 'complete'::text, 'abandoned'::text])))
);
CREATE TABLE public.set_aside_rows (
    frame_id integer NOT NULL,
    line bigint NOT NULL,
    address_id text COLLATE pg_catalog."C",
    reason text NOT NULL,
    cells text NOT NULL,
    part text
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
CREATE TABLE public.table_cells (
    estimation_id integer NOT NULL,
    line integer NOT NULL,
    is_margin boolean NOT NULL,
    category_1 text COLLATE pg_catalog."C",
    category_2 text COLLATE pg_catalog."C",
    category_3 text COLLATE pg_catalog."C",
    category_4 text COLLATE pg_catalog."C",
    category_5 text COLLATE pg_catalog."C",
    category_6 text COLLATE pg_catalog."C",
    category_7 text COLLATE pg_catalog."C",
    category_8 text COLLATE pg_catalog."C",
    count double precision NOT NULL,
    standard_error double precision NOT NULL,
    cv double precision,
    lower double precision NOT NULL,
    upper double precision,
    share double precision,
    share_standard_error double precision,
    share_lower double precision,
    share_upper double precision,
    addresses integer NOT NULL,
    sample_rows integer NOT NULL,
    reliability text NOT NULL
);
CREATE TABLE public.table_columns (
    estimation_id integer NOT NULL,
    "position" smallint NOT NULL,
    name text NOT NULL,
    shares_within boolean NOT NULL,
    is_municipality boolean NOT NULL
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
    level_in integer NOT NULL,
    district text COLLATE pg_catalog."C",
    kept text
);
CREATE VIEW public.v_approvals AS
 SELECT a.approval_id,
    a.year,
    s.municipality,
    s.run_id,
    s.result_hash,
    a.sample_hash,
    a.note,
    a.operator,
    a.approved_at
   FROM (public.approvals a
     JOIN public.approved_samples s ON ((s.approval_id = a.approval_id)));
CREATE VIEW public.v_current_runs AS
 SELECT c.year,
    c.municipality,
    c.run_id,
    c.run_id AS base_run_id,
    r.kind,
    r.frame_id
   FROM (public.current_samples c
     JOIN public.runs r ON ((r.run_id = c.run_id)))
UNION ALL
 SELECT c.year,
    c.municipality,
    m.run_id,
    m.base_run_id,
    r.kind,
    r.frame_id
   FROM ((public.runs r
     CROSS JOIN public.amendments m)
     CROSS JOIN public.current_samples c)
  WHERE ((r.kind = 'amendment'::text) AND (NOT (r.run_id IN ( SELECT run_withdrawals.run_id
           FROM public.run_withdrawals))) AND (m.run_id = r.run_id) AND (c.year = r.year) AND (c.municipality = m.municipality) AND (c.run_id = m.base_run_id));
CREATE VIEW public.v_postponed_years AS
 WITH standing AS (
         SELECT runs.year,
            runs.frame_id,
            runs.design,
            runs.kind
           FROM public.runs
          WHERE ((runs.state = 'complete'::text) AND (runs.kind <> 'amendment'::text) AND (NOT (runs.run_id IN ( SELECT run_withdrawals.run_id
                   FROM public.run_withdrawals))))
        ), undrawn_frame AS (
         SELECT frames.design
           FROM public.frames
          WHERE ((frames.frame_id > ( SELECT max(standing.frame_id) AS max
                   FROM standing
                  WHERE (standing.kind = 'draw'::text))) AND (NOT (frames.frame_id IN ( SELECT frame_withdrawals.frame_id
                   FROM public.frame_withdrawals))))
          ORDER BY frames.frame_id DESC
         LIMIT 1
        ), designs AS (
         SELECT standing.year,
            standing.design
           FROM standing
        UNION ALL
         SELECT NULL::integer,
            undrawn_frame.design
           FROM undrawn_frame
        )
 SELECT DISTINCT s.year
   FROM standing s,
    designs d,
    LATERAL json_array_elements_text(((d.design -> 'rotation'::text) -> 'skipped_years'::text)) json_array_elements_text(value)
  WHERE (((json_array_elements_text.value)::numeric = (s.year)::numeric) AND ((d.year IS NULL) OR (d.year > s.year)));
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
    u.district,
    (u.kept)::jsonb AS kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in,
    (r.year IN ( SELECT v_postponed_years.year
           FROM public.v_postponed_years)) AS postponed
   FROM (public.runs r
     CROSS JOIN public.units u)
  WHERE ((r.state = 'complete'::text) AND (u.run_id = r.run_id));
CREATE VIEW public.v_sample AS
 SELECT v_units.run_id,
    v_units.year,
    v_units.municipality,
    v_units.address_type,
    v_units.rotation_group,
    v_units."position",
    v_units.address_id,
    v_units.dwellings,
    v_units.pi,
    v_units.selected,
    v_units.district,
    v_units.kept,
    v_units.selection_rank,
    v_units.joint_out,
    v_units.joint_in,
    v_units.level_out,
    v_units.level_in,
    ((1.0)::double precision / v_units.pi) AS weight,
    v_units.postponed
   FROM public.v_units
  WHERE v_units.selected;
CREATE VIEW public.v_struck AS
 SELECT r.year,
    x.unit_run_id AS run_id,
    x.municipality,
    x.address_type,
    x."position",
    x.address_id,
    x.dwellings,
    x.pi,
    x.selected,
    x.run_id AS struck_by
   FROM (public.amended_addresses x
     JOIN public.runs r ON ((r.run_id = x.run_id)))
  WHERE ((x.change = 'struck'::text) AND (NOT (x.run_id IN ( SELECT run_withdrawals.run_id
           FROM public.run_withdrawals))) AND (NOT (EXISTS ( SELECT 1
           FROM public.amended_addresses later
          WHERE ((later.unit_run_id = x.unit_run_id) AND (later.municipality = x.municipality) AND (later.address_id = x.address_id) AND (later.run_id > x.run_id) AND (NOT (later.run_id IN ( SELECT run_withdrawals.run_id
                   FROM public.run_withdrawals))))))) AND (NOT (EXISTS ( SELECT 1
           FROM public.supersessions s
          WHERE ((s.superseded_run_id = x.unit_run_id) AND (s.municipality = x.municipality) AND (NOT (s.run_id IN ( SELECT run_withdrawals.run_id
                   FROM public.run_withdrawals))))))));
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
    s.weight,
    s.postponed
   FROM (public.current_samples c
     JOIN public.v_sample s ON (((s.run_id = c.run_id) AND (s.municipality = c.municipality) AND (s.year = c.year))))
  WHERE (NOT (EXISTS ( SELECT 1
           FROM public.v_struck x
          WHERE ((x.run_id = s.run_id) AND (x.municipality = s.municipality) AND (x.address_id = s.address_id)))))
UNION ALL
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
    s.weight,
    s.postponed
   FROM ((public.amendments m
     JOIN public.v_sample s ON (((s.run_id = m.run_id) AND (s.municipality = m.municipality))))
     JOIN public.current_samples c ON (((c.year = s.year) AND (c.municipality = m.municipality) AND (c.run_id = m.base_run_id))))
  WHERE ((NOT (m.run_id IN ( SELECT run_withdrawals.run_id
           FROM public.run_withdrawals))) AND (NOT (EXISTS ( SELECT 1
           FROM public.v_struck x
          WHERE ((x.run_id = s.run_id) AND (x.municipality = s.municipality) AND (x.address_id = s.address_id))))));
CREATE VIEW public.v_regimes AS
 SELECT m.frame_id,
    m.municipality,
    m.region,
        CASE
            WHEN ((m.size_counts)::text = '[]'::text) THEN 'counted'::text
            WHEN (EXISTS ( SELECT 1
               FROM public.frame_groups g
              WHERE ((g.frame_id = m.frame_id) AND (g.municipality = m.municipality) AND (g.counted_addresses > 0)))) THEN 'mixed'::text
            ELSE 'sampled'::text
        END AS regime,
    ( SELECT
                CASE
                    WHEN (count(*) = 1) THEN min(g.rotation_group)
                    ELSE NULL::smallint
                END AS "case"
           FROM public.frame_groups g
          WHERE ((g.frame_id = m.frame_id) AND (g.municipality = m.municipality) AND (g.counted_addresses > 0))) AS counted_group,
    m.dwellings,
    ( SELECT (sum(g.counted_dwellings))::bigint AS sum
           FROM public.frame_groups g
          WHERE ((g.frame_id = m.frame_id) AND (g.municipality = m.municipality))) AS counted_dwellings,
    (m.regime_change IS NOT NULL) AS changed
   FROM public.frame_municipalities m;
CREATE VIEW public.v_municipality_years AS
 WITH parts AS (
         SELECT c_1.year,
            c_1.municipality,
            m_1.addresses,
            m_1.dwellings,
            m_1.sample_size,
            m_1.selected_dwellings,
            m_1.expected_dwellings,
            c_1.run_id,
                CASE
                    WHEN (c_1.kind = 'amendment'::text) THEN 1
                    ELSE 0
                END AS amendments,
                CASE
                    WHEN (c_1.kind = 'amendment'::text) THEN m_1.sample_size
                    ELSE 0
                END AS added,
            0 AS struck,
            m_1.counted_addresses,
            m_1.counted_dwellings
           FROM (public.v_current_runs c_1
             JOIN public.run_municipalities m_1 ON (((m_1.run_id = c_1.run_id) AND (m_1.municipality = c_1.municipality))))
        UNION ALL
         SELECT v_struck.year,
            v_struck.municipality,
            '-1'::integer,
            ((- v_struck.dwellings))::bigint AS int8,
                CASE
                    WHEN v_struck.selected THEN '-1'::integer
                    ELSE 0
                END AS "case",
            (
                CASE
                    WHEN v_struck.selected THEN (- v_struck.dwellings)
                    ELSE 0
                END)::bigint AS int8,
            (((- v_struck.dwellings))::double precision * v_struck.pi),
            v_struck.run_id,
            0,
            0,
                CASE
                    WHEN v_struck.selected THEN 1
                    ELSE 0
                END AS "case",
                CASE
                    WHEN (v_struck.address_type = 'counted'::text) THEN '-1'::integer
                    ELSE 0
                END AS "case",
            (
                CASE
                    WHEN (v_struck.address_type = 'counted'::text) THEN (- v_struck.dwellings)
                    ELSE 0
                END)::bigint AS int8
           FROM public.v_struck
        ), totals AS (
         SELECT parts.year,
            parts.municipality,
            (sum(parts.addresses))::integer AS addresses,
            (sum(parts.dwellings))::bigint AS dwellings,
            (sum(parts.sample_size))::integer AS sample_size,
            (sum(parts.selected_dwellings))::bigint AS selected_dwellings,
            sum(parts.expected_dwellings) AS expected_dwellings,
            max(parts.run_id) AS last_run_id,
            sum(parts.amendments) AS amendments,
            sum(parts.added) AS added,
            sum(parts.struck) AS struck,
            (sum(parts.counted_addresses))::integer AS counted_addresses,
            (sum(parts.counted_dwellings))::bigint AS counted_dwellings
           FROM parts
          GROUP BY parts.year, parts.municipality
        )
 SELECT t.year,
    t.municipality,
    r.rotation_group,
    c.run_id,
    last_run.frame_id,
    COALESCE(f.addresses, 0) AS frame_addresses,
    COALESCE(f.dwellings, (0)::bigint) AS frame_dwellings,
    t.addresses,
    t.dwellings,
    t.sample_size,
    t.selected_dwellings,
    m.target_share,
    (t.expected_dwellings / (NULLIF(t.dwellings, 0))::double precision) AS expected_share,
    ((t.selected_dwellings)::double precision / (NULLIF(t.dwellings, 0))::double precision) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason,
    t.amendments,
    t.added,
    t.struck,
    (t.year IN ( SELECT v_postponed_years.year
           FROM public.v_postponed_years)) AS postponed,
    ( SELECT g.regime
           FROM public.v_regimes g
          WHERE ((g.frame_id = last_run.frame_id) AND (g.municipality = t.municipality))) AS regime,
    t.counted_addresses,
    t.counted_dwellings
   FROM (((((totals t
     JOIN public.current_samples c ON (((c.year = t.year) AND (c.municipality = t.municipality))))
     JOIN public.runs r ON ((r.run_id = c.run_id)))
     JOIN public.run_municipalities m ON (((m.run_id = c.run_id) AND (m.municipality = c.municipality))))
     JOIN public.runs last_run ON ((last_run.run_id = t.last_run_id)))
     LEFT JOIN public.frame_municipalities f ON (((f.frame_id = last_run.frame_id) AND (f.municipality = t.municipality))));
CREATE VIEW public.v_cycle_coverage AS
 WITH RECURSIVE rotations AS (
         SELECT runs.run_id,
            runs.year,
            runs.frame_id,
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
            r.frame_id,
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
        ), trades AS (
         SELECT frame_moves.source AS municipality,
            1 AS forwards,
            frame_moves.frame_id,
            frame_moves.addresses
           FROM public.frame_moves
        UNION ALL
         SELECT frame_moves.destination,
            0,
            frame_moves.frame_id,
            frame_moves.addresses
           FROM public.frame_moves
        ), surveys AS (
         SELECT runs.year,
            min(runs.rotation_group) AS rotation_group,
            min(runs.frame_id) AS first_frame_id,
            max(runs.frame_id) AS last_frame_id
           FROM public.runs
          WHERE ((runs.state = 'complete'::text) AND (NOT (runs.run_id IN ( SELECT run_withdrawals.run_id
                   FROM public.run_withdrawals))))
          GROUP BY runs.year
        ), gaps AS (
         SELECT c.year,
            c.municipality,
            missed.year AS missed_year,
            missed.rotation_group,
            ( SELECT f.addresses
                   FROM (public.runs r
                     CROSS JOIN public.frame_municipalities f)
                  WHERE ((r.run_id = c.run_id) AND (f.frame_id = r.frame_id) AND (f.municipality = c.municipality))) AS addresses,
            way.forwards,
                CASE way.forwards
                    WHEN 1 THEN own.first_frame_id
                    ELSE missed.first_frame_id
                END AS since,
                CASE way.forwards
                    WHEN 1 THEN missed.last_frame_id
                    ELSE own.last_frame_id
                END AS up_to
           FROM ((((public.current_samples c
             JOIN surveys own ON ((own.year = c.year)))
             JOIN cycle_years y ON ((y.run_id = c.run_id)))
             JOIN surveys missed ON ((missed.year = y.year)))
             CROSS JOIN ( SELECT 0 AS forwards
                UNION ALL
                 SELECT 1) way)
          WHERE ((c.municipality IN ( SELECT trades.municipality
                   FROM trades)) AND (NOT (EXISTS ( SELECT 1
                   FROM public.current_samples other
                  WHERE ((other.year = missed.year) AND (other.municipality = c.municipality))))))
        ), followed(year, municipality, missed_year, rotation_group, forwards, since, up_to, code) AS (
         SELECT g.year,
            g.municipality,
            g.missed_year,
            g.rotation_group,
            g.forwards,
            g.since,
            g.up_to,
            g.municipality
           FROM (gaps g
             JOIN trades t ON (((t.municipality = g.municipality) AND (t.forwards = g.forwards) AND (t.frame_id > g.since) AND (t.frame_id <= g.up_to))))
          GROUP BY g.year, g.municipality, g.missed_year, g.rotation_group, g.forwards, g.since, g.up_to, g.addresses
         HAVING (((sum(t.addresses))::numeric >= (0.75 * (g.addresses)::numeric)) OR (sum(t.addresses) >= (g.addresses - 5)))
        UNION
         SELECT f.year,
            f.municipality,
            f.missed_year,
            f.rotation_group,
            f.forwards,
                CASE f.forwards
                    WHEN 1 THEN t.frame_id
                    ELSE f.since
                END AS since,
                CASE f.forwards
                    WHEN 1 THEN f.up_to
                    ELSE (t.frame_id - 1)
                END AS "case",
                CASE f.forwards
                    WHEN 1 THEN t.destination
                    ELSE t.source
                END AS source
           FROM (followed f
             CROSS JOIN public.frame_moves t)
          WHERE (((t.source = f.code) OR (t.destination = f.code)) AND (f.code =
                CASE f.forwards
                    WHEN 1 THEN t.source
                    ELSE t.destination
                END) AND (t.frame_id > f.since) AND (t.frame_id <= f.up_to) AND (NOT (EXISTS ( SELECT 1
                   FROM public.current_samples c
                  WHERE ((c.year = f.missed_year) AND (c.municipality = f.code))))))
        ), uneven AS (
         SELECT c.year,
            c.municipality
           FROM (((public.frame_moves t
             CROSS JOIN public.current_samples c)
             CROSS JOIN cycle_years y)
             CROSS JOIN surveys missed)
          WHERE ((c.municipality = t.destination) AND (y.run_id = c.run_id) AND (missed.year = y.year) AND (missed.last_frame_id < t.frame_id) AND (t.frame_id <= ( SELECT surveys.last_frame_id
                   FROM surveys
                  WHERE (surveys.year = c.year))) AND (NOT (EXISTS ( SELECT 1
                   FROM public.current_samples s
                  WHERE ((s.municipality = t.source) AND (s.year = ANY (ARRAY[c.year, missed.year])))))) AND (EXISTS ( SELECT 1
                   FROM public.current_samples s
                  WHERE ((s.municipality = t.source) AND (s.year > missed.year) AND (s.year < c.year)))) AND (NOT (EXISTS ( SELECT 1
                   FROM public.frame_moves given
                  WHERE ((given.destination = t.source) AND (given.frame_id > missed.first_frame_id))))))
        ), parts AS (
         SELECT c.year,
            c.municipality,
            seen.rotation_group,
            seen.year AS seen_year,
            y.rotation_groups,
            seen.addresses,
            seen.dwellings,
            seen.sample_size,
            seen.selected_dwellings,
            seen.frame_dwellings,
            seen.frame_id,
            0 AS uneven
           FROM ((public.v_municipality_years seen
             CROSS JOIN public.current_samples c)
             CROSS JOIN cycle_years y)
          WHERE ((c.municipality = seen.municipality) AND (y.run_id = c.run_id) AND (y.year = seen.year) AND (NOT (EXISTS ( SELECT 1
                   FROM public.frame_municipalities x
                  WHERE ((x.regime_change IS NOT NULL) AND (x.municipality = seen.municipality) AND ((x.frame_id > seen.frame_id) <> (x.frame_id > y.frame_id)) AND (NOT (x.frame_id IN ( SELECT frame_withdrawals.frame_id
                           FROM public.frame_withdrawals))))))))
        UNION ALL
         SELECT f.year,
            f.municipality,
            f.rotation_group,
            NULL::integer,
            NULL::integer,
            NULL::integer,
            NULL::bigint,
            NULL::integer,
            NULL::bigint,
            NULL::bigint,
            NULL::integer,
            0
           FROM (followed f
             CROSS JOIN public.current_samples c)
          WHERE ((c.year = f.missed_year) AND (c.municipality = f.code))
        UNION ALL
         SELECT uneven.year,
            uneven.municipality,
            NULL::smallint,
            NULL::integer,
            NULL::integer,
            NULL::integer,
            NULL::bigint,
            NULL::integer,
            NULL::bigint,
            NULL::bigint,
            NULL::integer,
            1
           FROM uneven
        ), cycles AS (
         SELECT parts.year,
            parts.municipality,
            min(parts.seen_year) AS first_year,
            max(parts.rotation_groups) AS rotation_groups,
            count(DISTINCT parts.rotation_group) AS groups_seen,
            sum(parts.addresses) AS addresses,
            (sum(parts.dwellings))::bigint AS dwellings,
            sum(parts.sample_size) AS sample_size,
            (sum(parts.selected_dwellings))::bigint AS selected_dwellings,
            max(
                CASE
                    WHEN (parts.seen_year = parts.year) THEN parts.frame_dwellings
                    ELSE NULL::bigint
                END) AS frame_dwellings,
            max(
                CASE
                    WHEN (parts.seen_year = parts.year) THEN parts.frame_id
                    ELSE NULL::integer
                END) AS frame_id,
            max(parts.uneven) AS uneven
           FROM parts
          GROUP BY parts.year, parts.municipality
        )
 SELECT cycles.year,
    cycles.municipality,
    cycles.first_year,
    cycles.rotation_groups,
    cycles.groups_seen,
    ((cycles.uneven = 0) AND ((cycles.groups_seen >= cycles.rotation_groups) OR ((cycles.frame_dwellings > 0) AND (NOT (EXISTS ( SELECT 1
           FROM public.frame_groups g
          WHERE ((g.frame_id = cycles.frame_id) AND (g.municipality = cycles.municipality) AND ((g.addresses > g.counted_addresses) OR ((g.addresses > 0) AND (NOT (EXISTS ( SELECT 1
                   FROM (public.current_samples s
                     CROSS JOIN public.runs r)
                  WHERE ((s.municipality = cycles.municipality) AND ((s.year >= cycles.first_year) AND (s.year <= cycles.year)) AND (r.run_id = s.run_id) AND (r.rotation_group = g.rotation_group)))))))))))))) AS complete,
    cycles.addresses,
    cycles.dwellings,
    cycles.sample_size,
    cycles.selected_dwellings,
    cycles.frame_dwellings,
    ((cycles.selected_dwellings)::double precision / (NULLIF(cycles.frame_dwellings, 0))::double precision) AS covered_share,
    (cycles.year IN ( SELECT v_postponed_years.year
           FROM public.v_postponed_years)) AS postponed,
    ( SELECT g.regime
           FROM public.v_regimes g
          WHERE ((g.frame_id = cycles.frame_id) AND (g.municipality = cycles.municipality))) AS regime
   FROM cycles;
CREATE VIEW public.v_estimations AS
 WITH scope_runs AS (
         SELECT n_1.estimation_id,
            n_1.is_whole,
            r.run_id,
            min(r.frame_id) OVER (PARTITION BY n_1.estimation_id) AS first_frame_id,
            ((r.publication <= n_1.publication) AND ((w_1.run_id IS NULL) OR (w_1.publication > n_1.publication))) AS stood,
            (w_1.run_id IS NULL) AS stands
           FROM ((public.estimations n_1
             JOIN public.runs r ON (((r.state = 'complete'::text) AND (((','::text || n_1.scope_years) || ','::text) ~~ (('%,'::text || (r.year)::text) || ',%'::text)))))
             LEFT JOIN public.run_withdrawals w_1 ON ((w_1.run_id = r.run_id)))
        ), changes AS (
         SELECT scope_runs.estimation_id,
            scope_runs.is_whole,
            scope_runs.run_id,
            scope_runs.first_frame_id,
            scope_runs.stood,
            scope_runs.stands
           FROM scope_runs
          WHERE (scope_runs.stood <> scope_runs.stands)
        ), watched AS (
         SELECT c.estimation_id,
            c.run_id,
            used.municipality
           FROM (changes c
             CROSS JOIN public.estimation_samples used)
          WHERE ((NOT c.is_whole) AND (used.estimation_id = c.estimation_id))
        UNION ALL
         SELECT c.estimation_id,
            c.run_id,
            t.destination
           FROM ((changes c
             CROSS JOIN public.estimation_samples used)
             CROSS JOIN public.frame_moves t)
          WHERE ((NOT c.is_whole) AND (used.estimation_id = c.estimation_id) AND (t.source = used.municipality) AND (t.frame_id > c.first_frame_id))
        UNION ALL
         SELECT c.estimation_id,
            c.run_id,
            t.source
           FROM ((changes c
             CROSS JOIN public.estimation_samples used)
             CROSS JOIN public.frame_moves t)
          WHERE ((NOT c.is_whole) AND (used.estimation_id = c.estimation_id) AND (t.destination = used.municipality) AND (t.frame_id > c.first_frame_id))
        ), outdated AS (
         SELECT changes.estimation_id
           FROM changes
          WHERE changes.is_whole
        UNION ALL
         SELECT c.estimation_id
           FROM watched c
          WHERE ((EXISTS ( SELECT 1
                   FROM public.run_municipalities m
                  WHERE ((m.run_id = c.run_id) AND (m.municipality = c.municipality)))) OR (EXISTS ( SELECT 1
                   FROM public.supersessions s_1
                  WHERE ((s_1.run_id = c.run_id) AND (s_1.municipality = c.municipality)))) OR (EXISTS ( SELECT 1
                   FROM public.amended_addresses a_1
                  WHERE ((a_1.run_id = c.run_id) AND (a_1.municipality = c.municipality)))))
        UNION ALL
         SELECT n_1.estimation_id
           FROM (public.estimations n_1
             JOIN ( SELECT DISTINCT runs.year
                   FROM public.runs) y ON ((((','::text || n_1.scope_years) || ','::text) ~~ (('%,'::text || (y.year)::text) || ',%'::text))))
          WHERE ((y.year IN ( SELECT v_postponed_years.year
                   FROM public.v_postponed_years)) <> (((','::text || n_1.postponed_years) || ','::text) ~~ (('%,'::text || (y.year)::text) || ',%'::text)))
        ), statuses AS (
         SELECT n_1.estimation_id,
                CASE
                    WHEN ((n_1.estimation_id IN ( SELECT estimation_withdrawals.estimation_id
                       FROM public.estimation_withdrawals)) OR (EXISTS ( SELECT 1
                       FROM public.estimation_samples used
                      WHERE ((used.estimation_id = n_1.estimation_id) AND (used.run_id IN ( SELECT run_withdrawals.run_id
                               FROM public.run_withdrawals))))) OR (EXISTS ( SELECT 1
                       FROM public.frame_withdrawals w_1
                      WHERE ((w_1.frame_id = n_1.map_frame_id) OR (((','::text || n_1.calibration_frame_ids) || ','::text) ~~ (('%,'::text || (w_1.frame_id)::text) || ',%'::text)))))) THEN 'withdrawn'::text
                    WHEN (n_1.estimation_id IN ( SELECT outdated.estimation_id
                       FROM outdated)) THEN 'superseded'::text
                    ELSE 'current'::text
                END AS status
           FROM public.estimations n_1
         LIMIT 2147483647
        )
 SELECT n.estimation_id,
        CASE
            WHEN (EXISTS ( SELECT 1
               FROM public.table_columns t
              WHERE (t.estimation_id = n.estimation_id))) THEN 'table'::text
            WHEN (EXISTS ( SELECT 1
               FROM public.populations p
              WHERE (p.estimation_id = n.estimation_id))) THEN 'population'::text
            ELSE 'estimate'::text
        END AS kind,
    s.status,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.method,
    n.confidence,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    n.row_id,
    (n.options)::text AS options,
    (n.warnings)::text AS warnings,
    n.operator,
    n.estimated_at,
    (n.findings)::text AS findings,
    (a.approval_id IS NOT NULL) AS approved,
    a.approval_id,
    a.operator AS approved_by,
    a.approved_at,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
   FROM (((statuses s
     JOIN public.estimations n ON ((n.estimation_id = s.estimation_id)))
     LEFT JOIN public.estimation_withdrawals w ON ((w.estimation_id = n.estimation_id)))
     LEFT JOIN public.estimation_approvals a ON (((s.status = 'current'::text) AND (a.approval_id = ( SELECT max(estimation_approvals.approval_id) AS max
           FROM public.estimation_approvals
          WHERE (estimation_approvals.estimation_id = n.estimation_id))))))
 LIMIT 2147483647;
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
    n.status,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    n.warnings,
    n.operator,
    n.estimated_at,
    n.reference_year,
    e.quantile,
    n.row_id,
    n.approved,
    e.change,
    e.change_standard_error,
    e.change_lower,
    e.change_upper
   FROM (public.v_estimations n
     JOIN public.estimates e ON ((e.estimation_id = n.estimation_id)));
CREATE VIEW public.v_events AS
 SELECT events.event_id,
    events.kind,
    events.occurred_at,
    events.operator,
    events.year,
    events.frame_id,
    events.run_id,
    events.estimation_id,
    events.approval_id,
    events.reason,
    events.overridden_approval_id,
    events.reconstructed,
    events.previous_hash,
    events.event_hash,
    events.seals
   FROM public.events;
CREATE VIEW public.v_frames AS
 SELECT f.frame_id,
    f.source,
    f.rows_read,
    f.addresses,
    f.out_of_scope,
    f.set_aside,
    f.dwellings,
    f.municipalities,
    f.seed,
    f.content_hash,
    f.operator,
    f.imported_at,
    f.flow_run_id,
        CASE
            WHEN (w.frame_id IS NULL) THEN 'active'::text
            ELSE 'withdrawn'::text
        END AS status,
    f.rows_filtered,
    f.rows_merged,
    f.dwellings_set_aside,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
   FROM (public.frames f
     LEFT JOIN public.frame_withdrawals w ON ((w.frame_id = f.frame_id)));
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
CREATE VIEW public.v_populations AS
 SELECT p.estimation_id,
    n.reference_year AS year,
    p.municipality,
    p.region,
    p.population,
    p.standard_error,
    p.lower,
    p.upper,
    n.confidence,
    p.method,
    p.first_year,
    p.last_year,
    p.in_dwellings,
    p.added,
    p.dwellings,
    n.status,
    n.approved
   FROM (public.v_estimations n
     JOIN public.populations p ON ((p.estimation_id = n.estimation_id)));
CREATE VIEW public.v_response_rates AS
 SELECT r.estimation_id,
    r.municipality,
    r.year,
    r.selected,
    r.responded,
    r.no_response,
    r.out_of_scope,
    ((r.responded)::double precision / (NULLIF((r.responded + r.no_response), 0))::double precision) AS response_rate,
    (r.weighted_responded / NULLIF((r.weighted_responded + r.weighted_no_response), (0)::double precision)) AS weighted_response_rate,
    n.status,
    n.approved,
    r.dwellings_responded,
    r.dwellings_no_response,
    r.dwellings_vacant,
    ((r.dwellings_responded)::double precision / (NULLIF((r.dwellings_responded + r.dwellings_no_response), 0))::double precision) AS dwelling_response_rate
   FROM (public.v_estimations n
     JOIN public.response_rates r ON ((r.estimation_id = n.estimation_id)));
CREATE VIEW public.v_run_changes AS
 SELECT counted.run_id,
    COALESCE(( SELECT min(s.superseded_run_id) AS min
           FROM public.supersessions s
          WHERE ((s.run_id = counted.run_id) AND (s.municipality = counted.municipality))), min(counted.unit_run_id)) AS superseded_run_id,
    counted.year,
    counted.municipality,
    counted.address_id,
        CASE
            WHEN (sum(counted.step) > 0) THEN 'added'::text
            ELSE 'removed'::text
        END AS change,
    COALESCE(min(counted.new_dwellings), min(counted.old_dwellings)) AS dwellings
   FROM ( SELECT u.run_id,
            r.year,
            u.municipality,
            u.address_id,
            1 AS step,
            u.dwellings AS new_dwellings,
            NULL::integer AS old_dwellings,
            NULL::integer AS unit_run_id
           FROM (public.runs r
             JOIN public.units u ON ((u.run_id = r.run_id)))
          WHERE ((r.state = 'complete'::text) AND (r.kind <> 'draw'::text) AND u.selected)
        UNION ALL
         SELECT x.run_id,
            r.year,
            x.municipality,
            x.address_id,
                CASE x.change
                    WHEN 'struck'::text THEN '-1'::integer
                    ELSE 1
                END AS "case",
            NULL::integer,
            x.dwellings,
            x.unit_run_id
           FROM (public.amended_addresses x
             JOIN public.runs r ON ((r.run_id = x.run_id)))
          WHERE (x.selected AND (x.change <> 'moved'::text))
        UNION ALL
         SELECT s.run_id,
            r.year,
            s.municipality,
            u.address_id,
            '-1'::integer,
            NULL::integer,
            u.dwellings,
            NULL::integer
           FROM ((public.supersessions s
             JOIN public.runs r ON ((r.run_id = s.run_id)))
             JOIN public.units u ON (((u.run_id = s.superseded_run_id) AND (u.municipality = s.municipality))))
          WHERE u.selected
        UNION ALL
         SELECT s.run_id,
            r.year,
            s.municipality,
            x.address_id,
                CASE x.change
                    WHEN 'struck'::text THEN 1
                    ELSE '-1'::integer
                END AS "case",
            NULL::integer,
            x.dwellings,
            NULL::integer
           FROM ((((public.supersessions s
             JOIN public.runs r ON ((r.run_id = s.run_id)))
             JOIN public.amended_addresses x ON (((x.unit_run_id = s.superseded_run_id) AND (x.municipality = s.municipality))))
             JOIN public.runs amendment ON ((amendment.run_id = x.run_id)))
             LEFT JOIN public.run_withdrawals w ON ((w.run_id = x.run_id)))
          WHERE (x.selected AND (x.change <> 'moved'::text) AND (amendment.publication < r.publication) AND ((w.run_id IS NULL) OR (w.publication > r.publication)))) counted
  GROUP BY counted.run_id, counted.year, counted.municipality, counted.address_id
 HAVING (sum(counted.step) <> 0);
CREATE VIEW public.v_runs AS
 SELECT r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
        CASE
            WHEN (w.run_id IS NOT NULL) THEN 'withdrawn'::text
            WHEN (NOT (EXISTS ( SELECT 1
               FROM public.supersessions s
              WHERE ((s.superseded_run_id = r.run_id) AND (NOT (s.run_id IN ( SELECT run_withdrawals.run_id
                       FROM public.run_withdrawals))))))) THEN 'current'::text
            WHEN (EXISTS ( SELECT 1
               FROM public.current_samples c
              WHERE (c.run_id = r.run_id))) THEN 'partly superseded'::text
            WHEN (EXISTS ( SELECT 1
               FROM (public.amendments m
                 JOIN public.current_samples c ON (((c.year = r.year) AND (c.municipality = m.municipality) AND (c.run_id = m.base_run_id))))
              WHERE (m.run_id = r.run_id))) THEN 'partly superseded'::text
            ELSE 'superseded'::text
        END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    ( SELECT count(*) AS count
           FROM public.run_municipalities t
          WHERE (t.run_id = r.run_id)) AS municipalities,
    ( SELECT COALESCE(sum(t.addresses), (0)::bigint) AS "coalesce"
           FROM public.run_municipalities t
          WHERE (t.run_id = r.run_id)) AS addresses,
    ( SELECT (COALESCE(sum(t.dwellings), (0)::numeric))::bigint AS "coalesce"
           FROM public.run_municipalities t
          WHERE (t.run_id = r.run_id)) AS dwellings,
    ( SELECT COALESCE(sum(t.sample_size), (0)::bigint) AS "coalesce"
           FROM public.run_municipalities t
          WHERE (t.run_id = r.run_id)) AS sample_size,
    ( SELECT (COALESCE(sum(t.selected_dwellings), (0)::numeric))::bigint AS "coalesce"
           FROM public.run_municipalities t
          WHERE (t.run_id = r.run_id)) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id,
    r.kind,
    (r.year IN ( SELECT v_postponed_years.year
           FROM public.v_postponed_years)) AS postponed,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
   FROM ((public.runs r
     JOIN public.frames f ON ((f.frame_id = r.frame_id)))
     LEFT JOIN public.run_withdrawals w ON ((w.run_id = r.run_id)))
  WHERE (r.state = 'complete'::text);
CREATE VIEW public.v_set_aside AS
 SELECT set_aside_rows.frame_id,
    (set_aside_rows.line % '1099511627776'::bigint) AS line,
    set_aside_rows.address_id,
    set_aside_rows.reason,
    (set_aside_rows.cells)::json AS cells,
    set_aside_rows.part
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
    s.selected_dwellings,
    (r.year IN ( SELECT v_postponed_years.year
           FROM public.v_postponed_years)) AS postponed
   FROM (public.runs r
     JOIN public.strata s ON ((s.run_id = r.run_id)))
  WHERE (r.state = 'complete'::text);
CREATE VIEW public.v_table_cells AS
 SELECT c.estimation_id,
    c.line,
    c.is_margin,
    t.column_1,
    c.category_1,
    t.column_2,
    c.category_2,
    t.column_3,
    c.category_3,
    t.column_4,
    c.category_4,
    t.column_5,
    c.category_5,
    t.column_6,
    c.category_6,
    t.column_7,
    c.category_7,
    t.column_8,
    c.category_8,
    c.count,
    c.standard_error,
    c.cv,
    c.lower,
    c.upper,
    c.share,
    c.share_standard_error,
    c.share_lower,
    c.share_upper,
    c.addresses,
    c.sample_rows,
    c.reliability,
    n.confidence,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.status,
    n.approved
   FROM ((public.v_estimations n
     JOIN ( SELECT table_columns.estimation_id,
            max(
                CASE
                    WHEN (table_columns."position" = 1) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_1,
            max(
                CASE
                    WHEN (table_columns."position" = 2) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_2,
            max(
                CASE
                    WHEN (table_columns."position" = 3) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_3,
            max(
                CASE
                    WHEN (table_columns."position" = 4) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_4,
            max(
                CASE
                    WHEN (table_columns."position" = 5) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_5,
            max(
                CASE
                    WHEN (table_columns."position" = 6) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_6,
            max(
                CASE
                    WHEN (table_columns."position" = 7) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_7,
            max(
                CASE
                    WHEN (table_columns."position" = 8) THEN table_columns.name
                    ELSE NULL::text
                END) AS column_8
           FROM public.table_columns
          GROUP BY table_columns.estimation_id) t ON ((t.estimation_id = n.estimation_id)))
     JOIN public.table_cells c ON ((c.estimation_id = n.estimation_id)));
CREATE TABLE public.weight_spreads (
    estimation_id integer NOT NULL,
    line integer NOT NULL,
    municipality text COLLATE pg_catalog."C",
    respondents integer NOT NULL,
    minimum double precision NOT NULL,
    median double precision NOT NULL,
    maximum double precision NOT NULL,
    weighting_effect double precision NOT NULL
);
CREATE VIEW public.v_weight_spreads AS
 SELECT s.estimation_id,
    s.municipality,
    s.respondents,
    s.minimum,
    s.median,
    s.maximum,
    s.weighting_effect,
    n.status,
    n.approved
   FROM (public.v_estimations n
     JOIN public.weight_spreads s ON ((s.estimation_id = n.estimation_id)));
CREATE VIEW public.v_weights AS
 SELECT w.estimation_id,
    w.address_id,
    w.year,
    w.municipality,
    w.weight,
    n.reference_year,
    n.status,
    n.approved
   FROM (public.v_estimations n
     JOIN public.estimation_weights w ON ((w.estimation_id = n.estimation_id)));
INSERT INTO public.alembic_version VALUES ('0010');
INSERT INTO public.amended_addresses VALUES (4, '01004', '01004-0005', 'struck', '01004', 3, 'other', 6, 2, 0.3, true);
INSERT INTO public.amendments VALUES (4, '01004', 3);
INSERT INTO public.approvals VALUES (1, 2025, 'aef6ea6feb9ff32641e19e152bff4f961fb9c45c816d72b2aae8ae59a1603f91', 'signed', 'tests', '2026-12-24 20:50:30.907938+00');
INSERT INTO public.approved_samples VALUES (1, 3, '01004', '08c07755fa2c14d7efb48cb2b77be6d77593caa40954fd6db65b1d3f8f1cfe04');
INSERT INTO public.approved_samples VALUES (1, 3, '2A004', '96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863');
INSERT INTO public.current_samples VALUES (2024, '2A004', 1);
INSERT INTO public.current_samples VALUES (2024, '01004', 2);
INSERT INTO public.current_samples VALUES (2025, '01004', 3);
INSERT INTO public.current_samples VALUES (2025, '2A004', 3);
INSERT INTO public.current_samples VALUES (2026, '01004', 6);
INSERT INTO public.current_samples VALUES (2026, '2A004', 6);
INSERT INTO public.current_samples VALUES (2026, 'V', 6);
INSERT INTO public.current_samples VALUES (2027, '01004', 7);
INSERT INTO public.current_samples VALUES (2027, '2A004', 7);
INSERT INTO public.current_samples VALUES (2027, 'V', 7);
INSERT INTO public.departed_addresses VALUES (1, '01004-0001', '01004', 1, 7, false, 2, false);
INSERT INTO public.departed_addresses VALUES (1, '01004-0000', '01004', 1, 0, false, 2, false);
INSERT INTO public.departed_addresses VALUES (2, '01004-0003', '01004', 1, 2, false, 3, false);
INSERT INTO public.departed_addresses VALUES (2, '01004-0005', '01004', 2, 2, false, 3, false);
INSERT INTO public.departed_addresses VALUES (2, '01004-0004', '01004', 1, 2, false, 3, false);
INSERT INTO public.departed_addresses VALUES (2, '01004-0002', '01004', 1, 2, false, 3, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0000', '2A004', 2, 1, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0017', '2A004', 1, 1, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0007', '2A004', 1, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0019', '2A004', 1, 34, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0020', '2A004', 1, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0002', '2A004', 2, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0021', '2A004', 2, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0014', '2A004', 2, 1, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0011', '2A004', 2, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0006', '2A004', 2, 20, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0023', '2A004', 1, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0009', '2A004', 2, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0004', '2A004', 2, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0016', '2A004', 1, 1, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0008', '2A004', 1, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0012', '2A004', 1, 0, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0022', '2A004', 1, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0001', '2A004', 1, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0010', '2A004', 2, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0003', '2A004', 2, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0015', '2A004', 2, 1, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0013', '2A004', 1, 3, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0005', '2A004', 2, 2, false, 4, false);
INSERT INTO public.departed_addresses VALUES (3, '2A004-0018', '2A004', 1, 1, false, 4, false);
INSERT INTO public.estimates VALUES (1, 1, 'y', 'total', NULL, NULL, NULL, NULL, 93.61111111111111, 16.88734567901235, 4.109421574748976, 0.04389886548693268, 79.30765458354573, 107.9145676386765, 2.5972919643569923, 20, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates VALUES (3, 1, 'population', 'total', NULL, NULL, NULL, NULL, 637.3475204998231, 177.9039837526827, 13.338065217739892, 0.020927460747442565, 609.2051355664258, 665.4899054332203, 16.987898334882306, 23, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates VALUES (4, 1, 'y', 'total', NULL, NULL, NULL, NULL, 615.1111111111347, 55.102505490389845, 7.42310618881273, 0.012067911072852601, 575.9736581111257, 654.2485641111438, 1.658876516060481, 11, NULL, NULL, 16.1111111111112, 7.423106188812792, -23.0263418888982, 55.2485641111206);
INSERT INTO public.estimates VALUES (5, 1, 'y', 'total', NULL, NULL, NULL, NULL, 405.3333333333333, 272948.7489821157, 522.4449722048397, 1.28892674063694, 0, 3225.11855919392, 1.6278942525227338, 12, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.estimation_approvals VALUES (2, 3, '4f748969a1c62c48d73d17bfb28d64e2fdc56241b4ad0c8232bbb2468d09fa2d', 'published', 'tests', '2026-12-24 20:50:34.170474+00');
INSERT INTO public.estimation_samples VALUES (1, 1, '2A004');
INSERT INTO public.estimation_samples VALUES (1, 2, '01004');
INSERT INTO public.estimation_samples VALUES (1, 3, '01004');
INSERT INTO public.estimation_samples VALUES (1, 3, '2A004');
INSERT INTO public.estimation_samples VALUES (2, 3, '01004');
INSERT INTO public.estimation_samples VALUES (2, 3, '2A004');
INSERT INTO public.estimation_samples VALUES (2, 4, '01004');
INSERT INTO public.estimation_samples VALUES (3, 6, '01004');
INSERT INTO public.estimation_samples VALUES (3, 6, '2A004');
INSERT INTO public.estimation_samples VALUES (3, 6, 'V');
INSERT INTO public.estimation_samples VALUES (3, 7, '01004');
INSERT INTO public.estimation_samples VALUES (3, 7, '2A004');
INSERT INTO public.estimation_samples VALUES (3, 7, 'V');
INSERT INTO public.estimation_samples VALUES (4, 3, '01004');
INSERT INTO public.estimation_samples VALUES (4, 3, '2A004');
INSERT INTO public.estimation_samples VALUES (4, 4, '01004');
INSERT INTO public.estimation_samples VALUES (4, 7, '01004');
INSERT INTO public.estimation_samples VALUES (4, 7, '2A004');
INSERT INTO public.estimation_samples VALUES (4, 7, 'V');
INSERT INTO public.estimation_samples VALUES (5, 6, '01004');
INSERT INTO public.estimation_samples VALUES (5, 6, '2A004');
INSERT INTO public.estimation_samples VALUES (5, 6, 'V');
INSERT INTO public.estimation_weights VALUES (2, '01004-0007', 2025, '01004', 2);
INSERT INTO public.estimation_weights VALUES (2, '01004-0008', 2025, '01004', 4.444444444444445);
INSERT INTO public.estimation_weights VALUES (2, '01004-0014', 2025, '01004', 2);
INSERT INTO public.estimation_weights VALUES (2, '01004-0022', 2025, '01004', 6.666666666666667);
INSERT INTO public.estimation_weights VALUES (2, '01004-0091', 2025, '01004', 2);
INSERT INTO public.estimation_weights VALUES (2, '01004-0095', 2025, '01004', 2);
INSERT INTO public.estimation_weights VALUES (2, '01004-0096', 2025, '01004', 2);
INSERT INTO public.estimation_weights VALUES (2, '2A004-0000', 2025, '2A004', 11);
INSERT INTO public.estimation_weights VALUES (2, '2A004-0003', 2025, '2A004', 5.5);
INSERT INTO public.estimation_weights VALUES (2, '2A004-0006', 2025, '2A004', 2);
INSERT INTO public.estimation_weights VALUES (2, '2A004-0010', 2025, '2A004', 3.666666666666667);
INSERT INTO public.estimation_weights VALUES (2, '2A004-0011', 2025, '2A004', 3.666666666666667);
INSERT INTO public.estimation_withdrawals VALUES (4, 'a trial', 'tests', '2026-12-24 20:50:34.777427+00');
INSERT INTO public.estimations VALUES (1, 'c3ce7e8399eeeb61f018c59586b408b83bcc097483aef901b201a84e14323453', 2024, 2025, '1,2,3', 2, 2, 'anchored_contrast', 0.95, NULL, 'stop', 'DataFrame', 'c1483ccc9744d1f09937f93157d1a67fd295edd76659ba33e1b75c2d4fb4e6f3', '["Left out 30 responses for addresses not in the sample."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:30.722589+00', 2024, NULL, '{"reference": null, "min_cell": null, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}', 3, '2024,2025', '', true, NULL, '[{"kind": "not_in_sample", "message": "Left out 30 responses for addresses not in the sample.", "municipalities": [], "level": "warning"}]');
INSERT INTO public.estimations VALUES (2, '55a6f16f66c54e89baad74cdaa52b0f6324cf710c7ab89350aa79d24079e6e1a', 2025, 2025, '3,4', 1, 2, 'anchored_contrast', 0.95, NULL, 'stop', 'DataFrame', '90101569304e32acab2a41b8a3d946a8d38c1e26141a5d1917f1a57b225aea24', '["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "Left out 42 responses for addresses not in the sample."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:31.753834+00', 2025, NULL, '{"reference": null, "min_cell": null, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": true}', 4, '2025', '', true, NULL, '[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "not_in_sample", "message": "Left out 42 responses for addresses not in the sample.", "municipalities": [], "level": "warning"}]');
INSERT INTO public.estimations VALUES (3, '1a79915f1b11856836de7bafccaa64c88f9f9f8d9cdec05ffb8ef09d4f06428e', 2026, 2027, '6,7', 2, 2, 'anchored_contrast', 0.95, '5', 'stop', 'DataFrame', '2ab906c7adb8b0dd04a6661c08950c827cec2aea7669ead2cc1069e0d266581f', '["Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "No municipality has two counts, so people per dwelling are taken not to change. The error of carrying a survey to another year cannot be measured yet, and is assumed to be 0.5% a year, or more in a small place."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:33.983212+00', 2027, NULL, '{"calibrate_on": "addresses_and_dwellings", "reference": null, "min_cell": 50, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false, "variable": "y"}', 8, '2024,2025,2026,2027', '', true, NULL, '[{"kind": "undeclared_code", "message": "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "municipalities": [], "level": "bias"}, {"kind": "merged_cells", "message": "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "municipalities": ["01004"], "level": "note"}, {"kind": "thin_cells", "message": "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "municipalities": ["01004", "2A004"], "level": "bias"}, {"kind": "assumed_error", "message": "No municipality has two counts, so people per dwelling are taken not to change. The error of carrying a survey to another year cannot be measured yet, and is assumed to be 0.5% a year, or more in a small place.", "municipalities": [], "level": "warning"}]');
INSERT INTO public.estimations VALUES (4, '3c2da92c23614254e0440b97eea1809db32bd8fa4436c7bce20eaa820e78dc6a', 2027, 2027, '3,4,7', 1, 2, 'anchored_contrast', 0.95, '2,3,5', 'stop', 'DataFrame', '799e0acc803781b995c90d30f58eabd5481a1499ec6bb5407b39a73755f18cdf', '["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "The groups surveyed hold no address of 1 municipality, left out of every figure: V.", "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "Only 2027 covers V, which the change of the whole includes. To compare like with like, pass --exclude."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:34.609758+00', 2027, NULL, '{"calibrate_on": "addresses_and_dwellings", "since": [2025], "reference": "latest", "min_cell": 50, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}', 8, '2025,2027', '', true, NULL, '[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "municipality_left_out", "message": "The groups surveyed hold no address of 1 municipality, left out of every figure: V.", "municipalities": ["V"], "level": "bias"}, {"kind": "undeclared_code", "message": "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "municipalities": [], "level": "bias"}, {"kind": "merged_cells", "message": "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "municipalities": ["01004"], "level": "note"}, {"kind": "thin_cells", "message": "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "municipalities": ["01004", "2A004"], "level": "bias"}, {"kind": "in_one_span", "message": "Only 2027 covers V, which the change of the whole includes. To compare like with like, pass --exclude.", "municipalities": ["V"], "level": "warning"}]');
INSERT INTO public.estimations VALUES (5, '070ef09db96b21b402c0c21c645305bd23ce24c32b41cde18c81437f9004ce2f', 2026, 2026, '6', 1, 2, 'anchored_contrast', 0.95, NULL, 'stop', 'DataFrame', 'a0384d898a1e931830f4ed450f4b73cbbb3bb3d9858dfc7f246a4a2ad9d39cea', '["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "6 occupied dwellings did not respond, at 6 addresses where others did. Those that responded there stand for them, and the variance includes it.", "DataFrame accounts for 18 of the 27 dwellings that the frame has at the selected addresses. The rest count as empty. If people live there, the figures are too low: list those dwellings as \"no_response\"."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:34.981779+00', 2026, 'flat', '{"outcome_id": ["flat"], "reference": null, "min_cell": null, "outcomes": true, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}', 8, '2026', '', true, NULL, '[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "dwelling_nonresponse", "message": "6 occupied dwellings did not respond, at 6 addresses where others did. Those that responded there stand for them, and the variance includes it.", "municipalities": [], "level": "warning"}, {"kind": "dwellings_without_outcome", "message": "DataFrame accounts for 18 of the 27 dwellings that the frame has at the selected addresses. The rest count as empty. If people live there, the figures are too low: list those dwellings as \"no_response\".", "municipalities": [], "level": "bias"}]');
INSERT INTO public.events VALUES (1, 'import', '2026-12-24 20:50:29.002941+00', 'tests', NULL, 1, NULL, NULL, NULL, NULL, NULL, false, '0000000000000000000000000000000000000000000000000000000000000000', 'a60b81bea9f8926122d5c5fea319aa3f336d066fa9574ff1810c1bdfc573b94a', '{"frame_groups": {"columns": {"addresses": "c143a0acbdae790c20047e2e2f84f1a34ba2fe6d223055004901326a37fdcc0e", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "ac4ac3b6a7ad932a342a0a3b688724fddb87618483c964211656e7335ec90b1d", "frame_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "fd9d731d7b08fd1849237f48904f36d0f79576bc64f5febb6021c63190360bcb", "assignment_hash": "2e7567b80c7b49b30efc415638fb1f3ee75f1cd9c266cb536ac39a0e1cc4854b", "content_hash": "d0125f12b0c3acd27d8215080e8187c799115251bafd00b38e623423c2109bf2", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "4e5ae67da281a7dff9f9ccf92abb305bd91007be312eb5cc044217768228c2dd", "frame_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "02138d75d82c52d372d7ab68bb2685a009a8fb882cb00527646fd9c2e4242cb7"}, "rows": 2}, "frames": {"columns": {"addresses": "301b3ff90c1e8072a5d83b55b3129ea4e154dfcc25bf1d78b158953a7c749504", "assignment_hash": "72a59c5f798212028b92b44f2a557097a4524212d4d13223b6cb0a81a0ca0771", "changes": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "db0a06932754b375d0cb5422f6694b312b4b79ff48446cb216d2c30c60ba7dea", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "dwellings": "d7ca9836041d89bbefa916cbb43ead38a7dd174a48d089f50993ea981987fddc", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "imported_at": "6fc79a62c7eb97c9d27cbe89f01bbcb07bb3eeccb50cafd80afcff9ebb4ef2b1", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "80c9f5edd2bbc7754efa9337193f0015e814c620397c675853fa520012ff7894", "seed": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO public.events VALUES (2, 'draw', '2026-12-24 20:50:29.332049+00', 'tests', 2024, 1, 1, NULL, NULL, NULL, NULL, false, 'a60b81bea9f8926122d5c5fea319aa3f336d066fa9574ff1810c1bdfc573b94a', 'ac4dcba6f630b9d47018b0f1342d145526189651b41e7d106652fee681aa5841', '{"run_municipalities": {"columns": {"addresses": "6a04e8b015bcbe7f1481bfc7618335520dea4c5ba12b65ef25f67dea5b2cfe3d", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "3d3423699df5c1c6078c18befef8d2fbaf48db7e751c769512fb28ae5bb72f80", "expected_dwellings": "0415487a04467b6b03a060d8cd450e8d42025313475963303806548ad0b6d5ce", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "56112517d8da4f0fc88ecba9c692e523139639eeb96b459afdc47246a57547f3", "run_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "sample_size": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "selected_dwellings": "28940ccd770820f9a9d1a059e7dc78320504f529dd61adf337b6c33ea7688511", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "a065ce742d720e340c0c52b6a51da54027289f6f80f5e8909afc59ce7cb84475", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "design_hash": "7c8536db2c025ef1cf08dfb1e336a550b5d8ce78280cac0d1db436b5b6f0acd3", "first_seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "history_mark": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "4bba6f691dca9eed35eb264a3000a41cee119c92d51ddf28232700b2114e207d", "result_hash": "7c0a4ee60a8d56a8032dd25a495a2fd456980456f55985cf0cbee93e4a54359d", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "1ea87b214265bdf9ff9dbbb37773cefb3d89fd579eb482436d98164e1b3b7248", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f"}, "rows": 1}, "strata": {"columns": {"address_type": "53db7e50791e57a97f5bbdb74a63b025fe5c21d11abf203985022d3b07fafd45", "addresses": "6a04e8b015bcbe7f1481bfc7618335520dea4c5ba12b65ef25f67dea5b2cfe3d", "dwellings": "3d3423699df5c1c6078c18befef8d2fbaf48db7e751c769512fb28ae5bb72f80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "run_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "sample_size": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "selected_dwellings": "28940ccd770820f9a9d1a059e7dc78320504f529dd61adf337b6c33ea7688511"}, "rows": 2}}');
INSERT INTO public.events VALUES (3, 'import', '2026-12-24 20:50:29.575819+00', 'tests', NULL, 2, NULL, NULL, NULL, NULL, NULL, false, 'ac4dcba6f630b9d47018b0f1342d145526189651b41e7d106652fee681aa5841', '9d7b5968c67743afe867f44db01e5e84daf35654ab2ea5033b678a40070e43af', '{"departed_addresses": {"columns": {"address_id": "b8cf871c5e7aeae9c62a34d69572f3bf731b431b8b73aea4237b35afb3d5aa1c", "counted": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "departed_in": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "dwellings": "12f4cd9e67bece90c20ab237d19f7f2200856582698500d795125b4fd6759618", "frame_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "late_arrival": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "municipality": "342f1eb6a6890c5b5b66eb6e1241dfef5d5e2b46b1a79433fad23cae40e110ee", "rotation_group": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80"}, "rows": 2}, "frame_groups": {"columns": {"addresses": "924d4489935322bae897db74e6b95310a73536bca2645a675a21afe15b930b8a", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "e9c99a432235d6edd2d250a02a746ea6a620a7f1531b6f5372766ea11b378d3a", "frame_id": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "d3b36110010a93c1d68391ee2c4ad855caaec140e4c437666a6f239c45f2c4a1", "assignment_hash": "0b56b6cc212d106788aa2b2a108d0889f9bf1302dc49a53f34436ed371124571", "content_hash": "4e8009a657408525fde2e649740334dee9c51286dbb27ab5905654d48e3c360e", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "723735fd7ccd7893773ad1c67c89b714a72953886fd6c6c5507b2c2f81b1e979", "frame_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "4290a836daf3e3e6b270581cb393060250b2a28ccb5e79c8c0af07d36e9517d1", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "0f40ca5fdb6896fc5cadd6fa645c2921be3f0eddc0ce3eff2017e67e501e16d8"}, "rows": 2}, "frames": {"columns": {"addresses": "9fa2b1c20f2196e9d8610c0f767e2effd60b91235b4cf13ab4b22ca5629ebe4f", "assignment_hash": "55f8ef659a649a45acf4ab7ee76c603b326ccb8b39330cad0b3405b0ee18b071", "changes": "7c5183cfb7fb68b7d39a83059d567bb032507a69c3ead91dacf877cc68c407fb", "concerns": "745834c3140670b0800125ae6b4d6023b1247cb097d15e5ecc5a6be34a5fd6a7", "content_hash": "b9877680ebb29d0b561f3c8a914ff22419b60054684548c3e573535cb4adfc62", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "dwellings": "7ac548b612a717b47f4d890f942437337fe694da6fda7586cbb46b14d2757c95", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "imported_at": "8a421086f0b1e565453e85f6090969ccc2f4ebca3a6111e9ec33eac616ba53cb", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "651feebdc0cdece16b01bba4f2a94e750d6caa0d8f92400ee1f0c2ad3a28d37d", "seed": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "set_aside": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}, "set_aside_rows": {"columns": {"address_id": "9f5924dde05d9c677390a4ac50e383414738adf657598b83c565a3bf6287dfec", "cells": "6d0648244ac46ee9d469458c8536c8b866ea98573576378abc3598b6a4907c99", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "line": "651feebdc0cdece16b01bba4f2a94e750d6caa0d8f92400ee1f0c2ad3a28d37d", "part": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "reason": "c853e7ec6e1fcf0ba3f0cc058881f61f42ca7d3b9023634f1a6d5caeeec52f07"}, "rows": 1}}');
INSERT INTO public.events VALUES (4, 'rerun', '2026-12-24 20:50:29.873764+00', 'tests', 2024, 2, 2, NULL, NULL, 'corrected register', NULL, false, '9d7b5968c67743afe867f44db01e5e84daf35654ab2ea5033b678a40070e43af', '2c769b791bbf2aabf363caa0358cf30637987f4dc8ca6b98153964f2e1e8e2ac', '{"run_municipalities": {"columns": {"addresses": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "counted_addresses": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "counted_dwellings": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "dwellings": "558c930c7105b3fd17daa90701c9f118d00d9bf2b414ddf7c57d30e274596e6b", "expected_dwellings": "4bd1715847fa617b5f4fb0a399ddd79fa6fd35c7c48a99266a0ea315bede2673", "large_threshold": "c1d48047bf48d2724e6454fbc654ce7e87c5145010926c4710b4b89c4d52e5b8", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "rate": "53cabc58a2f1d07ada1a86a25020e074040182218b1c5f28c454c7505465f977", "rate_limit": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "result_hash": "6365b6eb65637d69ea45f70c7f21d9845e3c41a59e6feecdd37fe1d94642415c", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "sample_size": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "selected_dwellings": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "target_share": "88bf66123b6adc188c14ad9d23db71d544df4ff395447ec9075adaa33a365603"}, "rows": 1}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "213a24bfd80b5d6ad1a6fb1d0a4993f96c6cb76c2201b3d7995ca335f0624971", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "design_hash": "7c8536db2c025ef1cf08dfb1e336a550b5d8ce78280cac0d1db436b5b6f0acd3", "first_seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "history_mark": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "kind": "284d7feaecc19e9bc168f12e1a62d9f8637b3fa72d7f30c357c218e8bd539c61", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "publication": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "reason": "497d27f4e66f9d217efb3dfbd8ceb99b079481e6868a57929bca1b284bb270c8", "request_hash": "aeff258fbc5071ed37733ac163de576e838bb8a9b750360760a11e8923965eba", "result_hash": "7247692cb3ca81d5d835b1ab436945705d8ef53274a065dc32f9cc37301dea8d", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "scope": "724f5dd6919e7efb724071a55aa650db98e0cf71c7a74599e48731b39434f9c2", "seed": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "seed_changed": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "started_at": "b6f5e1799303ef65f93950389711706e56bd25ce0f6065e451dc643e522ffc2c", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f"}, "rows": 1}, "strata": {"columns": {"address_type": "3272b8f30387cc5a746fd8c482d1ce76b0bd5ac8db6c8af95d98d6cece10a207", "addresses": "e62d540ad86886842eda6f8bb763ebd1ca69757bc20504abeb2935ce850785a5", "dwellings": "e48fe01ed1ecba6f4a4dfee2468ad25a7633e72ae7aa60430c4cbc8d1fabac9c", "municipality": "342f1eb6a6890c5b5b66eb6e1241dfef5d5e2b46b1a79433fad23cae40e110ee", "run_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "sample_size": "a9507bf23466b8d32616af329ed7ef7bd6aa64f570bfaf2052b5ecd0d4727cc6", "selected_dwellings": "1d5fa098b63482c46943f7e8e6e0c3951a673ef074de9b2021c336ddf8526b07"}, "rows": 2}, "supersessions": {"columns": {"municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "superseded_run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5"}, "rows": 1}}');
INSERT INTO public.events VALUES (5, 'draw', '2026-12-24 20:50:30.347421+00', 'tests', 2025, 2, 3, NULL, NULL, NULL, NULL, false, '2c769b791bbf2aabf363caa0358cf30637987f4dc8ca6b98153964f2e1e8e2ac', 'efce66744893b32cfd9b51dea082ed78cbfeaf6ab2440672012ef8131107cc51', '{"run_municipalities": {"columns": {"addresses": "eb6b0a1b104f1ae2167802d3ea1dfceefeff66b20537f7da156e66c5561f1df3", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "a9666d3de27dc9fe681bf55b676a773b3f1d50c317b9158abc3863380e5428b9", "expected_dwellings": "b19cf5e81c2488640577108e28466c59c446867c5b4a2a85152c1f57b5ae20e8", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "cb73f7c738a53d9b6f72f092c85b129693f3e04b7a5fcc6ebc3a28fe3a9ca7fb", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "62c60651eb66a2c187bdef5acf5abeba6da2fc1aa80853f6de0fb8c7b96d73d9", "run_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d", "sample_size": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected_dwellings": "3520427abe704e533662dabbe70df63531d394d4fadde15c6a620941733e9bae", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "a5960c0fa629b46de0b0ac30c785f5c97bdb6977acfda5d82a8b0a3f3c7d31ea", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "history_mark": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "157c3420ef74770165c88c7650b3d417c04fb9cf3dfc5a8134466db20116365c", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "7f31d2b132d340580c96659ebf561121ffa47af4115e5d4784b1f375bd14839a", "result_hash": "6ca692edf0980ba54a9ded2beac416798d4a32a0361a54787f9c23799c2424c3", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "a8aab02dce598d5ed5163f69298b927fc6bb383da8204bb93e55c8e4039b03ee", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "strata": {"columns": {"address_type": "d46df4f1fcb12c4262f139ddc049bfb804a0892e142c6f77553c7814bce01f92", "addresses": "dccc79fd1eb561154dbcdbc632e6473cf9fd0277006264cab5f64e7ab47ca888", "dwellings": "de6508264d25e8cbfdaaa7e237b68155c11fa9ea00950a00300d95427cd59dc3", "municipality": "960fa034c45b9c332d688fa680a33358d075dc39de95126225d002205882a10f", "run_id": "efb1c1658ec0fa65ec203e7f2938ee51cad0660bc44e36e81cd4a592d94279ec", "sample_size": "1bccc57473cc7e1e919da137f12d8469bd6c8848966b34ad17de9bd17476ad59", "selected_dwellings": "8bb11a9e738e03c8b5eb82b997c0abc38a2d32e3eafc4ceb0d85929b7d26d2b1"}, "rows": 3}}');
INSERT INTO public.events VALUES (6, 'estimation', '2026-12-24 20:50:30.774904+00', 'tests', 2025, NULL, NULL, 1, NULL, NULL, NULL, false, 'efce66744893b32cfd9b51dea082ed78cbfeaf6ab2440672012ef8131107cc51', '714fc1fa073f61a0e6588cb4cd4b20510d6273a7f4ea3900bc98dd7be45a2919', '{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "f70decf1a8ac7947b5139c925e6a1829177828b5a67b4faa3e4d3807595771d2", "degrees_of_freedom": "7f3c5ef72d9819a85d0a4894c110879b8afb234c1acd09dfef4532c8901c21fd", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "296943d21be409ff9228a32be2bed045c0c792e2c04126b696c9cacf8682c141", "estimation_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "b644081a3d6ff011ec33d7b319df66b5eefdda8783be6723056c889a82b95509", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "b5a7b0349aa9eca619379322bcb103834e7e1af5949e977c363ceaff3593fb2b", "standard_error": "7e771673e37462a628dc20409bdd547ceb9a711c1db245d5a6e3d6ca8818c325", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "e5adc95f54fecf576b56183c828e3700030d2100b00a8c79a5bf2c9937ea7a62", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "27ad8e96610b044380d9611508a297f7169ace3abec9788f45741155c46b7b89"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "b293979ef08b39532d50ca5f531a1b6cb2f9ccc77812255df04cd81d2bbc1a16", "run_id": "947c0ff4eca943eb65f65def5d5831838e3ed1f6c8c4deba443b448607574974"}, "rows": 4}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "c4f21145d6876c7a0a017131b35e8c7e65c607a0bc6fcf1778443cec66569f5f", "estimation_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "findings": "fd9ab716a8316449856ab6d5e772c144648cc6970bfb44d98efbf998d26d4d04", "first_year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f", "groups_seen": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "4037fb48d682e0816ab45237e9f9b508b81e3ecbb4cf00f19f3b05b828760bb1", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "reference_year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f", "request_hash": "c5e46cde3a33669035247ceb83546370cd0b4cc3b314441b0b7021addfb45e69", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "90a5122b64dc12a5b0c34912458d015aecba00bf78154b99cded8e22b7b2a7e7", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "672ccbc449a1487647029efd98d8cc61ac38c498c1c2670950a4fdb1abce2d8a", "scope_years": "93a21a0f904982b887efe0ceb912b19378917e6e9f2304e9ec46b5b94f09c57e", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "55236734f2569c87a685796ae50d8a0eb0f848d1af97d4d28d749d3e88667153"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "dwellings_responded": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "dwellings_vacant": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "estimation_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "no_response": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "out_of_scope": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "responded": "0bb37ff54b15693453aec940df21828287504b937a14748b086c74abe921ca56", "selected": "0bb37ff54b15693453aec940df21828287504b937a14748b086c74abe921ca56", "weighted_no_response": "375c2946037e7b0b7120d7268e1eb4f87975ecafda873597287ec672d67ceae5", "weighted_responded": "b7ad75ea1793cb2e03050b63acd5e81a91f9cedd721cfa16452eb7bc63d10be0", "year": "e59ff0564b403e27dbc678bdc25c271c36991989dc635aa7a386176d3d843e71"}, "rows": 4}, "weight_spreads": {"columns": {"estimation_id": "9f024373bddfccbb8068ecd7d177da17634b09ddb00f836215d3154983918f8b", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "7f8eb043e540045c28c86c9d7e6af6d8144744add4da1d741a9d887d9bd21f0f", "median": "1dd731aeb0d3ac0359ae0faa81a9727d6b797bb0eeb914d4d55fef409bc38898", "minimum": "1650625755c3c81190e824824d9ca2417ebcaede78734dbebe97b1cf48cc9a7d", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "0a336c5c35b080c4a896eb6dbc8468ab9e01285ec34bf3a90436d4a3fce847e6", "weighting_effect": "c222feabf5d95e1aeec9317b6ff1d676ea0d066dfae722f2141379f1cc603739"}, "rows": 3}}');
INSERT INTO public.events VALUES (7, 'approval', '2026-12-24 20:50:30.927056+00', 'tests', 2025, NULL, NULL, NULL, 1, 'signed', NULL, false, '714fc1fa073f61a0e6588cb4cd4b20510d6273a7f4ea3900bc98dd7be45a2919', 'ebe3d714ab457056027deb68131b17af912a7ad0e46b4e8a746b7e23e40a681a', '{"approvals": {"columns": {"approval_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "approved_at": "32a0db86d056e638b904be498dbe89f9561bfbbf28ea8b2f3c750528c81ac4a5", "note": "047c5a4b557618109969374976155e47586cc18a14c7d1b899fdf439a8f8979b", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "sample_hash": "86077106a97bc296f8d2fc496161a35643bf68c3c80a2e5397d9bd5d29760881", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "approved_samples": {"columns": {"approval_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "result_hash": "62c60651eb66a2c187bdef5acf5abeba6da2fc1aa80853f6de0fb8c7b96d73d9", "run_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d"}, "rows": 2}}');
INSERT INTO public.events VALUES (8, 'import', '2026-12-24 20:50:31.208921+00', 'tests', NULL, 3, NULL, NULL, NULL, NULL, NULL, false, 'ebe3d714ab457056027deb68131b17af912a7ad0e46b4e8a746b7e23e40a681a', 'da9e4ff39a3d2d86a99d7b254e455bf03b7ae706d77a1699a57064ab17fadcd6', '{"departed_addresses": {"columns": {"address_id": "b09d2e9196e5f678da741ac6cab48af603068bd873f2cf80cae1345543b482d9", "counted": "6f8cba7906deed3a8aceb2354900f2cf5e0750c9114dd22e0236dd0456f813f1", "departed_in": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "dwellings": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "frame_id": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "late_arrival": "6f8cba7906deed3a8aceb2354900f2cf5e0750c9114dd22e0236dd0456f813f1", "municipality": "5e8ea79d0e80026fc1bea0b1f41d33080880ec6571f1d2c9da6fb9ff2dd3278d", "rotation_group": "82647c5fdd5fd82f4f3f4185b96a904ce52e218c00b4cbc74a8cac8e938e298c"}, "rows": 4}, "frame_groups": {"columns": {"addresses": "6067851faef1e9fcc38cec510f5c6c381bfb98a45b4ccc66d630bbfb48e7df03", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "d476cc0b6a59d2e893007e7981560fb2855f20ca6bc37fbbd8af60cca58ab614", "frame_id": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "d3b36110010a93c1d68391ee2c4ad855caaec140e4c437666a6f239c45f2c4a1", "assignment_hash": "36ba5b020d740f62c2eb4b27c66a6b9c96888172503d43905d3395f90e094668", "content_hash": "9ec70d3199b6eead31c6ae410448514f1b2688d89130240f0a4e4e3b3b7b10e4", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "1dbbeaa2732dfd553d277812658f92295a07a163acd03962f5aaebb9b24db98f", "frame_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "4290a836daf3e3e6b270581cb393060250b2a28ccb5e79c8c0af07d36e9517d1", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "03d697b38dc62af63d96eca0fd9386390be54de6d1a41cb0319e165e13373dc1"}, "rows": 2}, "frames": {"columns": {"addresses": "9fa2b1c20f2196e9d8610c0f767e2effd60b91235b4cf13ab4b22ca5629ebe4f", "assignment_hash": "7956a21dce9fefcfd4d6f562a6d54d9abc7d9587050b1c78616839964b2831d7", "changes": "f691fd87b9b6103451c3c78fd7d31c1dfbddc3b5bde5501928db08a5246a0f28", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "c6b1cb0267d09ff7bcce3ed6be0d175f2d3531b8737802d7548acf54fc8fdd9b", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "dwellings": "1eba6666f9a7a47681de09e1ce24d29e5c5fcc4ee3bc24c09478180be9a54d38", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "imported_at": "98ff58ddee93b048dd423174b3ce47fc4c9dbe95218a89e3f179e751502a1783", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "80c9f5edd2bbc7754efa9337193f0015e814c620397c675853fa520012ff7894", "seed": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO public.events VALUES (9, 'amendment', '2026-12-24 20:50:31.358699+00', 'tests', 2025, 3, 4, NULL, NULL, 'corrected again', NULL, false, 'da9e4ff39a3d2d86a99d7b254e455bf03b7ae706d77a1699a57064ab17fadcd6', 'e819cf9885aab6ba8aaba547a7f3597cc476513f6ef1ef048f994176c527dbf9', '{"amended_addresses": {"columns": {"address_id": "50c6a78fcb57c4e68af57bcf14a57968bd68cef34961bf7bc868d67fc5f5b308", "address_type": "8b9b725a558d01e56acec27b13b464437eb2e36573744f6f046fe0f9e7eaabee", "change": "10f0c7f224a09d3c83c96636a2667c049df6b848ac597b578d8e45cc8ca16407", "dwellings": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "now_in": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "pi": "f41fef970273421f5f55bef32c56479aa4c80c6ea944664f19e948f41af63059", "position": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "selected": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "unit_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf"}, "rows": 1}, "amendments": {"columns": {"base_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5"}, "rows": 1}, "run_municipalities": {"columns": {"addresses": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "counted_addresses": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "counted_dwellings": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "expected_dwellings": "786b3c67d4c0fa5f131472f301ee27e947a0271b6493c25c18ba13d8d7837781", "large_threshold": "c1d48047bf48d2724e6454fbc654ce7e87c5145010926c4710b4b89c4d52e5b8", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "rate": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "rate_limit": "e58510afe7f67ed53ace70b0dd0921d8b6c00a5aef93a1706a68300ea19c785f", "result_hash": "4655fd4fd2db7481dca0321b2561f5eebfdb78d5c34ccb62e9d4243307c4a4ff", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "sample_size": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "selected_dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "target_share": "88bf66123b6adc188c14ad9d23db71d544df4ff395447ec9075adaa33a365603"}, "rows": 1}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "c72cacd78d3e8bfe97558e080a06fc274f30d294a4b4c307091aba04f65cb4e2", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "history_mark": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "kind": "ad515d533e0013cff8153ac8dfae70341f61a76eae7e97ef9df95688d344a399", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "publication": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "reason": "08cd90abe796c53839f4b2e7bc5cc8af1452a2f8fc427ff7a151539cf06e0ae8", "request_hash": "4fe78f88af80d484b991afaa6296ef0461f6aa49010dc7e465425812fe6a55bb", "result_hash": "9b32346e69640dfd2ec1a960900fd1665a2de512c96323666336ae830761828a", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "scope": "c116c3fe42df9f5d6bd30d24a175d4e242e6b8f53a7dc5c7985fe7e44efe8bf9", "seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "24c670e4680120634e5dd951df184c1c55dcbe409116fb87ba9e32afb6e69cbd", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "strata": {"columns": {"address_type": "517f952c3886af856fc29c5336bbaab7e5139264b8dacd478e19a8d3506039e7", "addresses": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "sample_size": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "selected_dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5"}, "rows": 1}}');
INSERT INTO public.events VALUES (10, 'estimation', '2026-12-24 20:50:31.785801+00', 'tests', 2025, NULL, NULL, 2, NULL, NULL, NULL, false, 'e819cf9885aab6ba8aaba547a7f3597cc476513f6ef1ef048f994176c527dbf9', '4b15fe7fb033de8258101083a4fcd334707180fea4edc1e312e65dd376dd8111', '{"estimation_samples": {"columns": {"estimation_id": "b4b29ebe7435f4d076d7e44d241a3e5c7d20eac499c484799a9499aa63d3c72e", "municipality": "1dc7762290e897edfd0ee9e9ae59a4b67265aaa2b032115edb2fbe431e01c95d", "run_id": "82b6cb396262e258e1732ed3eb002c7ee7dcdfe284dcf97a2863e4a4645145e9"}, "rows": 3}, "estimation_weights": {"columns": {"address_id": "c0623965cf468dbd5e680634620fac2597a5f2be0f9d6bfdfdc2371140cc59e6", "estimation_id": "9aae0b5559afb29b07d52e2b97a27a510dc34eb160600bedc87d80d2692a229c", "municipality": "1ce1a1477878688e43ffbadc60d546b0e7d97ae3365446cddc830eca659d3627", "weight": "68298a89ebfaaa66e037eb9938dd7dd9f7eca6642c2c40e6a5586734f95f0486", "year": "60a77b3c03259d27c1b0030af737c3d0c1d6424c16fd20862d9397cba3f3dc95"}, "rows": 12}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "1c85aa5bec1e05fdabd016e05fcd58af5b4b0c69f1b828240209b26384b64910", "estimation_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "findings": "8faaea25ebc0092894be3bf03ab42cbddd95dc9cecab39509651c1f315f819c7", "first_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "800fc741d1d9f7c5c720a0acaf59bcdc3ac3f6f69b765c7f835cbc1c4a776211", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "reference_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "request_hash": "1f61bb6ab801ea389a12d2fdc549698922c90028b5d9dba0974289ca838424d4", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "954ed721755c5f4d00d1f73210e675f7f902b195b3ab44946e53ef2a40fb2c8b", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "871c1a684f1a83e0c837bc80da7e16d81a146efee6f6b841c687b1f13899a8b0", "scope_years": "317a9e16162411304655671c5a64f5bcedbf96e173eb9c180da25950a87f0d75", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "db4ff02d3af0013baae33cf0e5968eb1a04017a413327b1fc63e352e4177ac8d"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_responded": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_vacant": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "estimation_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "no_response": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "out_of_scope": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "responded": "d98d7c87a37e1779f4c9ffc15e4fb807fb84de519ac754dce2576e67ff4e00e9", "selected": "d98d7c87a37e1779f4c9ffc15e4fb807fb84de519ac754dce2576e67ff4e00e9", "weighted_no_response": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "weighted_responded": "40d129f1db3db97d3a442c3f34a99f45a0065c7ee2977c78d300e06c53d490f4", "year": "8706516130a3176522fd53ff94687a8a9ee91c7bdaf1edc79e17e9692990ca3d"}, "rows": 2}, "table_cells": {"columns": {"addresses": "147b9c49d4ab5ef30e34a0259f41b15ab14e222e57da1238e842dd9ca7c8c31a", "category_1": "0b8978218f14ac5a989487db33ee5d3969d56befd096928bd336e1cc1b7b16b8", "category_2": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_3": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_4": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_5": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_6": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_7": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_8": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "count": "bf824ca4491fc62c08c2bd95dbd7a6c5d0857e3e2ece8584e4fe6b3657c9fc8b", "cv": "a04ea70cf87022216c700c31b2dfe48079e4317b2c0f96f1d60c907898e19ce0", "estimation_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "is_margin": "cb9deed550ef8e8f5d25b7aaaf048bea6fdaf2307e39ef256714be93effe0b40", "line": "b59e0e2bea083927aa2636fe26d63578bc2a87fdc8262231a3cb6d419293abd6", "lower": "18a172a583ffe8867fe769aef113d8ff7c7715ca06efea89f62fd18f6740b7d3", "reliability": "ca52be6f4c8e1fe09efa255a2757b1705612713083aa283f997ba2068b8bb7c3", "sample_rows": "147b9c49d4ab5ef30e34a0259f41b15ab14e222e57da1238e842dd9ca7c8c31a", "share": "182a0d02e6ed615368d73100504cf984962a6db3e23cd7ebfe1b0092ceff49ea", "share_lower": "b57111daa99a93947b1763bd653e5f950928845b9275b5c16a53e8c1898d942f", "share_standard_error": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "share_upper": "182a0d02e6ed615368d73100504cf984962a6db3e23cd7ebfe1b0092ceff49ea", "standard_error": "38a2011b210b178578cbf0900e971c11c7db4f16c7f69ea2da414bb0358f927e", "upper": "96133953df77ab4bf0af009c768fd28d633c283a57017e1f790f3dbdb03fbb3e"}, "rows": 2}, "table_columns": {"columns": {"estimation_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_municipality": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "name": "a9d15e2707a8243db6f52f86d5e165fffe32facd28bd58f2b22c13db4331da75", "position": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "shares_within": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680"}, "rows": 1}, "weight_spreads": {"columns": {"estimation_id": "b4b29ebe7435f4d076d7e44d241a3e5c7d20eac499c484799a9499aa63d3c72e", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "b903fdc076f4e2f5235c6efb3fc6dca282922ab3d6498a0fcd279b9f7ca3c5cd", "median": "0b171a026e852a01d26666d5de95df092a8ff20e3f6a5d2ef36bd4142b33e816", "minimum": "74c6257e6f5e189b583942cb8826baa211e29fa4124464ae2bb6333e25e795e2", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "79bcf6e8e7a22b4f0cf9bf085caf42de7e109e8cb4d33676f565eb933e53ca7f", "weighting_effect": "83f7f07ca3786a53032c7b2d5b82383937255d389906d66778fb29296dbdf2b3"}, "rows": 3}}');
INSERT INTO public.events VALUES (11, 'draw', '2026-12-24 20:50:32.158438+00', 'tests', 2026, 3, 5, NULL, NULL, NULL, NULL, false, '4b15fe7fb033de8258101083a4fcd334707180fea4edc1e312e65dd376dd8111', '73eea4154ca6e5143f5cf750106b02dbd773d485a4500a28ed1953e75b263c56', '{"run_municipalities": {"columns": {"addresses": "f91959c17331c837e0848fe168cdd3e16f6625aa43ddb82aab5886bcfa13aebf", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "c43356c874b4997128ea67f1e54e3d279db915966b94e19e49c9b214a404c5c6", "expected_dwellings": "d12ee413f1670387aa33d5439481148bdb3b67749ddb5d890f5b5491d7f2feeb", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "39a508958a3b1ec8d858a3e77bf91ffa18367d27051b86efcc2ad1f6206f2938", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "ea1f09cde65110006c92bb01e91d1e2123257a43c2fcd22ddc537e8e419dbe92", "run_id": "bce1113389527f77f04a8628d9a7c89895e1552209de107b37379f4ebd2b48c5", "sample_size": "5092a728cf2b5d4808804f3596851ff77ca04a39c4b4f232f3a3357b0ab909b7", "selected_dwellings": "65229c8f6266ff198f03da7715e6942c14c71d92d0d16d4ba1bc6cbc81ff3cdc", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "b904fbdbcbc8049810a44618b7b815d73b62717556dd130170f8a3267876a0eb", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "history_mark": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "e442214e25f3e28b60255cd068ea7bca437ec2b07b2af649f49fbaf04fcaea49", "result_hash": "1908293ee982ea3ae65327abba9408d86615231ea64b8604ba2f5cf6bf0e358f", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "74bf728d3d06b0a9b86b75482d3787f941d799e920151a72dbda158c21e0ac42", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7"}, "rows": 1}, "strata": {"columns": {"address_type": "d46df4f1fcb12c4262f139ddc049bfb804a0892e142c6f77553c7814bce01f92", "addresses": "9f1c385150120bc17d781cffe90ae752bca03e32b7341e9de38bad6c02452ba6", "dwellings": "e9a2993dfa2a4312c94dc02e55c40441ed7a19ebbc9b55fbf64f9341768f647a", "municipality": "960fa034c45b9c332d688fa680a33358d075dc39de95126225d002205882a10f", "run_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "sample_size": "d93330d5d68e3230d0775ded9686d451ec1d117418f42e35dd8787c6009a5e72", "selected_dwellings": "912c6b5a61086d34329e771b0fb38f154d9d11f4cce2bc8cdbeb7fdc22ef6e44"}, "rows": 3}}');
INSERT INTO public.events VALUES (12, 'withdrawal', '2026-12-24 20:50:32.327036+00', 'tests', 2026, 3, 5, NULL, NULL, 'the wrong year', NULL, false, '73eea4154ca6e5143f5cf750106b02dbd773d485a4500a28ed1953e75b263c56', '3fc8b191d2dae5fe39d047dfe1003085bcb362359fa2798fb39172c4ee0e8eb3', '{"run_withdrawals": {"columns": {"operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "publication": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "reason": "4ce969c7b06ab6ae1b7cdba1baf67159a80f9fcbbdfdf3fbfb8fa2435c8a2f1c", "run_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "withdrawn_at": "cae0fa10e0d123cf5374642b24e4ab9435df403dfd42180be3f87c69d713038c"}, "rows": 1}}');
INSERT INTO public.events VALUES (13, 'import', '2026-12-24 20:50:32.50623+00', 'tests', NULL, 4, NULL, NULL, NULL, NULL, NULL, false, '3fc8b191d2dae5fe39d047dfe1003085bcb362359fa2798fb39172c4ee0e8eb3', 'b02e98fdea9bb52e7aedd7d2934d3afb87b693012acb517a10ab7e276cc8dc50', '{"departed_addresses": {"columns": {"address_id": "a1053586891fa09975e10152280609653191efd772b2d6bfbbddef6780341043", "counted": "c54c8c036de6cd27738ef119e70575f69d6b92d30d4c818b9a36020d75ff71ed", "departed_in": "35c9ea8d60aa8b944c9188403e3d3a486fd85cfb4df1c45957872bda2b8dd62e", "dwellings": "52a1d0153f70bbd0ded80762ff11620b8ef6d15f56cd435e97b77ca264395d89", "frame_id": "901b2abbe0b416c06c48a5cabcfee3b5b399ce582a7cdcab76202080004ad6f5", "late_arrival": "c54c8c036de6cd27738ef119e70575f69d6b92d30d4c818b9a36020d75ff71ed", "municipality": "74bcd0e9d75bd8d0d808ef846faec100fdc7a16bad9bef64c672218f98b0c98f", "rotation_group": "a11d25f52a3bda7eb9059988afe4e61cb63c4784dc4914aff9a58a678bbcad88"}, "rows": 24}, "frame_groups": {"columns": {"addresses": "7791c7717c70b4f9354f89a7959eb1b6ec9e0592f4fac7c8a53d3dc6b75b146f", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "fa1d22d33c07454d095a8037a04d7dc8bed81eadf3bed9a4b57931219b678df0", "frame_id": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "municipality": "29362c110ed31419f54aa5602365192c3eccabe296dd03dd3db0e4e0ed6c28fd", "rotation_group": "b59e0e2bea083927aa2636fe26d63578bc2a87fdc8262231a3cb6d419293abd6"}, "rows": 2}, "frame_municipalities": {"columns": {"addresses": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "assignment_hash": "98abdd429b13d841d1a0358e4926ee51f294b58c45842a9a7784a24cffbabd53", "content_hash": "6fa0a3cbcd2e5e89fa79311272d99a829204c4a8829c91db0d0076af2c78c206", "dealt_by_district": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "dwellings": "ad86d9bf1d37909cfadfa6b2896af3233ade303862ab65e720131507bf3f9c14", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "municipality": "168642890a4a9244aed9999f06b8354299c0ba62f232df6431f7b2527fe70614", "out_of_scope": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "regime_change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "region": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "size_counts": "15c27c4974bdaac6cf33a91ef7d6be997e3ba0f9e45078921acd255cad93b322"}, "rows": 1}, "frames": {"columns": {"addresses": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "assignment_hash": "18d1846ce3402f3016e886ee7e8aca4c9bbdc6d61ab154ca25aed4d76b4a74de", "changes": "b985f29775e0150a3b4f1c2e31e7bdaa64c15962058fa45d3bf251b3583cb0ef", "concerns": "622d9841457a89f187f615f6b9df4483b49b4a41525d60f8b6eb49fd100c0366", "content_hash": "db138515adbfe92203e4b03a84eda94f5977c23ef462cd19d2e9e48398455c6d", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "dwellings": "ad86d9bf1d37909cfadfa6b2896af3233ade303862ab65e720131507bf3f9c14", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "imported_at": "cd9ae3eca0b0af1c3a25c03c0a06622ce1e52b413d7c2c43eec24e7104ce60b6", "municipalities": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "seed": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO public.events VALUES (14, 'withdrawal', '2026-12-24 20:50:32.596849+00', 'tests', NULL, 4, NULL, NULL, NULL, 'cut short', NULL, false, 'b02e98fdea9bb52e7aedd7d2934d3afb87b693012acb517a10ab7e276cc8dc50', 'c633023191d0cd1775f8143495ed4d49c02ecad7e1293288ea47119a77f9c5a9', '{"frame_withdrawals": {"columns": {"flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "reason": "921fbc25758b9098dd747c6aa1ca1538f2e06c473a1e55b5a7e67834dcf01427", "withdrawn_at": "8b50fb19a13694fe23d81e1d50f0e420aff1fc114823ddfb310d2633029a93a5"}, "rows": 1}}');
INSERT INTO public.events VALUES (15, 'import', '2026-12-24 20:50:32.739908+00', 'tests', NULL, 5, NULL, NULL, NULL, NULL, NULL, false, 'c633023191d0cd1775f8143495ed4d49c02ecad7e1293288ea47119a77f9c5a9', '7476ae65ac1d9f31a0b9222c0c5f3e738df7f0a7e218511dd8cfc333c8dd4dc4', '{"frame_groups": {"columns": {"addresses": "7ac37dbd0e9ca104ca0135f3a217cefacc191de8f02025943dd937a86525837d", "counted_addresses": "ca1bf7c7cceb01f1070c2ae82e58b85cba060ec0785a4c6f6e3cec4ef5c0d621", "counted_dwellings": "96cc48f0c5a4b2da76dcd6c1d5e116743ceb84a7dc564df97ecd3535f8b315a9", "dwellings": "9f31b2539d07b0134c386357efd2dbe0123d1144b53f72c25c520051eb34483c", "frame_id": "d0319c6756580c6fb874d42728086fa38bde1f727d6d4d94eab67046566b3db0", "municipality": "e653a09a3bf5c2aff0a2b89159e8764edb149114ea017e7839443e52f95a6091", "rotation_group": "0cf9ea9da2369bf535bd96e313e3a1d1ae3c7e4fc292d06cf2f78528db4c54a4"}, "rows": 6}, "frame_municipalities": {"columns": {"addresses": "dcdbc45a4bbe62a86489e938515fb628f312b0e43aaad9ee2a47d4eb079ee091", "assignment_hash": "f1cfe77c137adbed4080dac1787cee5202b53efcd194969928c1dd02c858c374", "content_hash": "fe1575e3c9622c7da0debc6dcf9f1377b944edf4c10514742375cce14dae69ab", "dealt_by_district": "38e81b0a301cd9b14549566ab478da0d4cec2264dd96f102e5c9597c5750718f", "dwellings": "5cc44936e0fcf07b5e826db0d3f233936ce5d780976195102881eb2946a55ee9", "frame_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "out_of_scope": "e8e6dd35bf8fe48106948e53ecff2489c5805ce6575064e47724306e4541d675", "regime_change": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "region": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "size_counts": "f829ed9a422a4e84eecc1173230e60a0f143453d5d45d47a567f2b1019d358ae"}, "rows": 3}, "frames": {"columns": {"addresses": "e90c1863256f0a670a1e9bb662ceeeb7743c8ada7f2b2b151fcfc4507228812b", "assignment_hash": "2fc11070e935b180af77372332c756410cb698fbe1ca6d7a059046a18b367691", "changes": "f2859bd92cbeb0d484022edb2179ca4a0b212c483c2872b367f901f2b14db892", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "81009d7fd904dcaedec7f28e408cfa9603704ade91e1563035a279df4cc5ea72", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "dwellings": "24800fd0ff35dd567c091150ca6255bbe265327471cf51c5d1586993fd9cb1da", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "imported_at": "6b063031c7b95d1b327fb20c6b0cc01d346be97440f2163534caa9d4325c6e1b", "municipalities": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "notes": "84c13c5649218338a2dbfd5398718ce24c865fe46e6a64211ffb0ce9fe9cae48", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "d9966535dc5e5a32fe759780a58055e4c173e87a7d0f6d3144f5574da8b090b5", "seed": "511ab2860771b640cfa370eec756caa60e6756586e937a5ac52c9ee46d7bf96f", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO public.events VALUES (16, 'draw', '2026-12-24 20:50:32.873212+00', 'tests', 2026, 5, 6, NULL, NULL, NULL, NULL, false, '7476ae65ac1d9f31a0b9222c0c5f3e738df7f0a7e218511dd8cfc333c8dd4dc4', '473f8284647640d0f7b75c9dd6af8547e161a1caae83e7162168113a9d8975bb', '{"run_municipalities": {"columns": {"addresses": "645b82c8315e850a4773a9626bcce3505ffe4a3ab32cc09727d151c15c581070", "counted_addresses": "a82a6f2832b28c11db62e03758536ba9049a68476cfb0983ae1ddd5b270d7847", "counted_dwellings": "3dee02e5fd7093d52db15c9aa7e1cec17220a409d05c309ddb5cb568415f9819", "dwellings": "45f1b37cc723d6e93244e326ad7a9da73ff6278b76b6b554151d8217a3321b61", "expected_dwellings": "86349195b3399e7e834046b6f134899f0e479ceffedbbdbf9b4962829e4484a7", "large_threshold": "f4c98a0c16b473be9297a1972d508e55a793053705582f93bf9450029dcfbf75", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "rate": "379c90083cea12bfd6266f5e0db8adf9c6020a10bfa96fc376ff0811160ac6d2", "rate_limit": "91c3549e19ebe434061d5ac9139ec79db80bf0d3555b0f3f2153ca5f6ea56b53", "result_hash": "368b4f75779750ea7cb96c96c330da89bc8eab2fd8d225ed72f91e05731615b1", "run_id": "14b8bc5e17277df5fe375cd9c93dd943bd593cc2f6a4670e2581f07f1ae49b35", "sample_size": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "selected_dwellings": "8a4d1c315973a7e39f1a5af2a692cd575eefc79309d8f2f27b938daea8430bc9", "target_share": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504"}, "rows": 3}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "c334293f9a55c474443a19f4c640a3bf5af8760bef9d84436fd6d3cf19729d6c", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "design_hash": "b2fb0cd4a0dae6c616b11d093b6a2763db8ef3c68420760aa986523a6a882e96", "first_seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "history_mark": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "9e1e28892bc19eccf968c15c8ec44d719740a92406df456444ab41eafc12a6ef", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "a67f8f4608ab8c513bae4031a43d1a1e4a3775696b4da512096bedbb4e3c9171", "result_hash": "838d1828c6e25c7e5009569b064479ef1ab427e326628b19712ab2af5526883c", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "scope": "dcba60315fdb84c37d22803d0e2180fc1634cb2dd88631191832677f46d757e4", "seed": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "seed_changed": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "started_at": "7cf3a34e17ecf495373f32bc34736db9b52893f14e9a35f6dfea112b47abba3d", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7"}, "rows": 1}, "strata": {"columns": {"address_type": "067eacc8eada26a226a6491d9145296680643515d500e4d3eccec6e1ddbeb89e", "addresses": "998ff17bded890ba818199942f93d9c425e8a45d62b78dd165bb5f8cd529ff88", "dwellings": "a67c4a03236ff46eaac8e60c78efce88d21f42d6b786a70560bf1e97afeb81ab", "municipality": "19cf94065eb339db84538225f9a1fcd5a06ca98e23e54a4f6526d612a49776fb", "run_id": "a584935ee20f852bc7b103b050322ee2002c027dff6d790d1858a1b58776d8d5", "sample_size": "26b3497bb8fb81e80e0158c0bf7a1087e09d9d927d3184397d2c6511b1db766d", "selected_dwellings": "2bdce5b5cdba1b2cd591fb1102d3fc78001f3172c7a0be08ff5396da7358e012"}, "rows": 4}}');
INSERT INTO public.events VALUES (17, 'draw', '2026-12-24 20:50:33.226491+00', 'tests', 2027, 5, 7, NULL, NULL, NULL, NULL, false, '473f8284647640d0f7b75c9dd6af8547e161a1caae83e7162168113a9d8975bb', '97060c2a76b45e0aceacc5ad154b130804206f18c05979e46bdd89c6678a7456', '{"run_municipalities": {"columns": {"addresses": "4838bab507b5e393a057e17f70d88cc78a0ad58a670b749640a9892801af49d6", "counted_addresses": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "counted_dwellings": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "dwellings": "a536cac5f6dd6928ffde66a6cf6918b8755037425dc16cd67b247d4b70ce6486", "expected_dwellings": "63bbf9138021f71e7e41a3923669257e0beb4b7968eb05df18ed5f40dd4dafec", "large_threshold": "f4c98a0c16b473be9297a1972d508e55a793053705582f93bf9450029dcfbf75", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "rate": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504", "rate_limit": "91c3549e19ebe434061d5ac9139ec79db80bf0d3555b0f3f2153ca5f6ea56b53", "result_hash": "f0aff19ac7ea917ad424700e8a95d24f1b0400f3d1c22b7577210b3faf351f69", "run_id": "fad175edb41c9585f1bf385160ea08a1b5cb8cedf64b851f3cc9aeaa52522b7a", "sample_size": "26b0a02e14f8604b5c596e99945833819cf66f22e8ae63ca988f6a1e37799fac", "selected_dwellings": "17e951004778e85fe7e48eb7c2dfb9313ac2cb6e6d50f5935c3450ffa3e85835", "target_share": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504"}, "rows": 3}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "d7b45d1b34b3ebc20b68705e62d7ea4659d64ae260c234fc156d885268d6ee22", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "design_hash": "b2fb0cd4a0dae6c616b11d093b6a2763db8ef3c68420760aa986523a6a882e96", "first_seed": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "history_mark": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "a67f8f4608ab8c513bae4031a43d1a1e4a3775696b4da512096bedbb4e3c9171", "result_hash": "d64d5f262bc8c53d7e562b316ff0eb51241ae0ce460938eaef8fe286b190ecf8", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "scope": "dcba60315fdb84c37d22803d0e2180fc1634cb2dd88631191832677f46d757e4", "seed": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "df22465bec735ad3d588c83ef978ab114045d73cd5e8309a3263446a7c4e54d9", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff"}, "rows": 1}, "strata": {"columns": {"address_type": "53db7e50791e57a97f5bbdb74a63b025fe5c21d11abf203985022d3b07fafd45", "addresses": "266e49958af505aecf731d29e116508bf3cfa52ca6649a7986640d8f17e5ec64", "dwellings": "02f34442ee9c55559e4f859a66e9c7af7dcc9b685c23a384fcfef47611f1d06e", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "run_id": "c5545f4590fde0f21788771ef94665220384e9c65a7098671cef093f8b97e8e0", "sample_size": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected_dwellings": "54246ae02e5c58f298187aa0a8d5cd87dcb57d7b6163f01673025480c6f95cb6"}, "rows": 2}}');
INSERT INTO public.events VALUES (18, 'estimation', '2026-12-24 20:50:34.022838+00', 'tests', 2027, NULL, NULL, 3, NULL, NULL, NULL, false, '97060c2a76b45e0aceacc5ad154b130804206f18c05979e46bdd89c6678a7456', '4f748969a1c62c48d73d17bfb28d64e2fdc56241b4ad0c8232bbb2468d09fa2d', '{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "5a6ddf485d37cdc8f7c3fee0727c9c8315c334c34dea308c69bf8ce7cad4cdf7", "degrees_of_freedom": "1acce0249303e4922f07daf185802a5063d3d15df97322f21a9a6ce35208a420", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "c32bdaa21d2885278b5a4bc64526a64c9a9ce02b4471858688044aa493519859", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "8a4c921142daf151a3039846b99af8ca5a5f5aeacc63dd4228272da331d07d6d", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "f71e8a9db693aad10122ef6e1e9acece377d197f9aa70c6c660f9448662177db", "standard_error": "dd3d6fc722026b04f6bace06ae1069ba7655d67e338302d81c885ae3f11eeae5", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "47e13930b4462f18a5bf158d96aecc1476164c9390d7a39e27a3fe1be92ed369", "variable": "65b0859db39cb279519eef46339ecd830d322600206eb1b74b19a9b68c42569c", "variance": "87751ab043b62170994e3b1860846564c33e01c24d961da3d4101714f442d367"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "a2aa30a522ada91b368451d1eb77622bed34a867b07728bb102b5e24b16ac285", "municipality": "ac24c780ccf246c758c6faea6c6bcffbdf85c4f006f551b85c142b66a5732746", "run_id": "0dc7a87b2d7c8f39c195a3262b3bcef101313d686f097fb42c5c5eda2c925867"}, "rows": 6}, "estimations": {"columns": {"calibration_frame_ids": "0ca6f6463c92429e450939e6f1b298452175d094802741ad51d07fe4ccfe37c8", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "a2724855742777eea8cae218e11f924cd3125830c10a6dfdb871a3d00bc4dd29", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "findings": "7c6a6fab78f8b70b7eb44c319ce2bc104afe52a79fa16bcb114b26aae54a8310", "first_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "groups_seen": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "722520ca3a757496418e76ee7b13874dd9f94277b889b62c22c608ae9e59c085", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "request_hash": "26cfd5ced6d3c090e66d37e6f8620396c433fca2e3945a0032c17ae0145a4442", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "cf3c6ad632cb53c3299da6e9c20d27b4f00b8b881306c199d6ee7b6c4edea048", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "db1b90a671d15b36bfcdc6bfa3ff1a9f04deaef61335fc5adf2cbd2438f5474e", "scope_years": "f278a450ee0512b61a4da1df8cb862b0c517a6ceba6de72f6f1e139a4dc0d641", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "449ca7edaeb58862953f9ff9dc18ac6f60cddddc528452c0911b7637e6109de4"}, "rows": 1}, "populations": {"columns": {"added": "db47517e55a0a8195fb28f5a7322e9fc47b3facd0b15ad6cddaff5cf0b205fbe", "dwellings": "8f8faed1454cdebbc89454502b31fb768989ec08135ebdeeced442e1aeca2adf", "estimation_id": "efb1c1658ec0fa65ec203e7f2938ee51cad0660bc44e36e81cd4a592d94279ec", "first_year": "40eac5cb396e797a9dd940af381de8fd97d1441cc5901ac725c15dcd8ba7a3d2", "in_dwellings": "aaba9f965f5edeafac05c0d12cc7360b6c0cd14a95bf6829493f93139a023eb4", "last_year": "53d6c51086f9a62f846607eff40a209bf654eee4e4a83750227cf5b5a3158e43", "lower": "b6ec1fbbd065afb0942430435527ffe3f5bea2c96a90b51e26f479117a99d92c", "method": "925a897588e1ff15a983a1d593e147a65075de5bd3f54923b537924dcee3a676", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "population": "42d8ccb483274790ed7c11b4b7aced668e91ae7d4457195d519652ad9d52e0b1", "region": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "standard_error": "98862a398db98d11cfccb4ca41880a5a3fa122df29a9e3645789033eaa741817", "upper": "65f7f55747fa8c25c6899eb705273c701a332d359bc3d46c0116352af6f34b4a"}, "rows": 3}, "response_rates": {"columns": {"dwellings_no_response": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "dwellings_responded": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "dwellings_vacant": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "estimation_id": "96fb9e7cfa434cecc8690988cf64db9b39952b590c38bce6973711a771febd8c", "municipality": "e414ac78e3bea977e69b75229885e97b6dd67c6160e90c3f72cb978ea2ceb451", "no_response": "bcf84fed544c9fd074dfd0688d70a2b0991c2786fbd0223509e30c82e158d3a1", "out_of_scope": "bcf84fed544c9fd074dfd0688d70a2b0991c2786fbd0223509e30c82e158d3a1", "responded": "8d133f1d07186807e06b4b296e97b97dd2a0371aa04e19718d080bc22ee0fa40", "selected": "8d133f1d07186807e06b4b296e97b97dd2a0371aa04e19718d080bc22ee0fa40", "weighted_no_response": "2077f1b6b16f7235847904238903c3cef353437c507fdbea6670419803f155c1", "weighted_responded": "d5d08767a3bdc47dc7fee1d0b9110912c9952a3a7a0ae18698ecbd8c99d5e180", "year": "b9d04f2a6224e52df4faf595b7096fd7ef0e797c82e48231bfcbaaa1eed423bb"}, "rows": 5}, "weight_spreads": {"columns": {"estimation_id": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "line": "9d47540fb4b8c4f73bd62ac501917c159305013b8373db171b802c3ac94164ec", "maximum": "65d6462a0cbbd163c4c4cd2f05fd9b168571c77f26de5ed1bd91fd92319b8d20", "median": "60d0eded3935c72f9cab6c803e5e6ce2881fb6d9b788c91cef5b573746e8a080", "minimum": "5e5b9313c9121aaa955547646cdc24fc9f5875cb78b6df4a42de837fe1b16e36", "municipality": "9418cfe89d69181782791f5fbfc30a7e07539aeaa45161bd4e8f64b143f96226", "respondents": "6df60f070e6c53c8af5389580a690ab38d31acc8d8775784c3d0c017f9f49453", "weighting_effect": "0de2e43c445e1c378da8dc14d904b876eb1f84a881e6f546351143d733d1328b"}, "rows": 4}}');
INSERT INTO public.events VALUES (19, 'approval', '2026-12-24 20:50:34.181225+00', 'tests', NULL, NULL, NULL, 3, 2, 'published', NULL, false, '4f748969a1c62c48d73d17bfb28d64e2fdc56241b4ad0c8232bbb2468d09fa2d', '3e1b5b1557960a0c23d18300f3ec172fd3f933a1357bda96c2580be4c56ae5a7', '{"estimation_approvals": {"columns": {"approval_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "approved_at": "9bfaef05996b1fd698c1a5bdde03e3e4afc0ab8e26fb3a4a87f90664af7e84fc", "estimation_hash": "60aba4a22adc7c8d6dfc483cea510ba56e73caf2f34eea28d4d9b317139f0c70", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "note": "fde33d96bcb20365960962b7535c6c266e432083daea178f9f194fbe1c1e02cf", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4"}, "rows": 1}}');
INSERT INTO public.events VALUES (20, 'estimation', '2026-12-24 20:50:34.641771+00', 'tests', 2027, NULL, NULL, 4, NULL, NULL, NULL, false, '3e1b5b1557960a0c23d18300f3ec172fd3f933a1357bda96c2580be4c56ae5a7', '24441b2c2c81f0b79c8bf3d1c757710553a1e916d59fe036507e3762df9eaf73', '{"estimates": {"columns": {"change": "5d07cb4126625a0876e118d0c3bff284006aa2c87ee75758f3fdf739e956d685", "change_lower": "769b91e745c2b8dde8ffee5d47aa979725026d222577de74448c9ac388aa8003", "change_standard_error": "6ae890c761b81a3dc406cb92a0d7ea53b0e715d2c569d3d46fda42b308d22485", "change_upper": "0970786fee9f8f8e2c5dbc72101bf8e0965c65ae049a096d269778e2d1411ed3", "cv": "c7b7b8c5e285ef2aa63cce086a554c5bb728e9161f3c8e034756209ad2f0f887", "degrees_of_freedom": "5914dde9bae99be88c02277461d036f1df3bbd06ed256701132c749daa3f7938", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "5ccb7c1cffada0075750c1c725ca2ff8cf09d5fb66a44043d17aab9c5f712b90", "estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "cd2e58059e44b33bf7943a7931318485b0955658f9bba343471b7a89e29dd18c", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "standard_error": "0c756dafb379a8577428b1bf6b13f33e2387a54ae2b03036c8479f90ea8b0e5f", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "3a4cb9fca6b1bf1f68029cdd2048c1a06797633a0b115da09afc828314d63421", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "c06d3f13f1a0d10761d86c8517e4845277096e8e6efef106e65635c8c158b751"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "fc5ccfde2d6d9efb709861a4892df0c96b7926e329896e47d1a6a5ecb8e693b4", "municipality": "e8d752b9a383a3ff6964e78538945b9f2c2c7adaf76e13f7204f2cfccf60576e", "run_id": "5199e5578ee8c3b87198033cdb16528b6eb949756ad938d8e99763e6acf5153f"}, "rows": 6}, "estimations": {"columns": {"calibration_frame_ids": "86b157b2fa8c917ce065833878a4bc7611ef1bc7398c4c7f1da3852423298758", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "3e2b2024c184fa19f76e9a315263ff6f74a2d00bf1cc97b3edb2b7662753a932", "estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "findings": "36a7fbbb06e9384b3b9826432f08b9f514f7d2d6e4234794ddfc4531d6f5f122", "first_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "4fa829640093e0459dfd829b53f45e25721b20b0c09c87521cef343894ef0290", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "request_hash": "06921518e1892e52bd28633db5501464a2ea4bd9b568d052a07fb829be333113", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "f07eac044097e51f3569330fbe92528b470786c8e85a86865e516459dbb19367", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "8a0765a0613d1730abbf1ca4b73d332cd005dd84ed03c5e40786630760f85a43", "scope_years": "117ebb9720d83c748c25a0951e6ac118292cce269e342c36e045c9e31459f90f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "bded87026754515a9ca4c8e1c72c1275ac6e5ef4144fa8d39c6a49a982588bea"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_responded": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_vacant": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "estimation_id": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "no_response": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "out_of_scope": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "responded": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "weighted_no_response": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "weighted_responded": "7cb50c8f35ad0c6c1fbbc80a73fc696c708b4ae0f2227dcac5d1aaf29d9e840b", "year": "43af0a61959301b9b389aa13f03771e2377506eafa543b44dfb9d991d52f9162"}, "rows": 2}, "weight_spreads": {"columns": {"estimation_id": "56bb086afdfc3f737a0e1a124cccf0f8b3538a459a74bf80148092cf9909de67", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "a72857f6b4c95a4ffa145ff5845a2b311aad1666fcd0be48497673a03713f81a", "median": "f025cd3d920fbbcd9dbad3df71389d3fa7fcdd6da44612c96fef6d12ae2f5c48", "minimum": "ab58558a5b3555041142beb06132d0d8d1b3f80e83a90f1f9001ecc5e2addedd", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "7870fff92a8884c098ea21d505422d0bafa04a69e30e5be3c77ba4516d8cca04", "weighting_effect": "36121b225c592ddcf01d78cadcfcc2748b8ca3a2ff9ccc798ce4a79f48c3ecdc"}, "rows": 3}}');
INSERT INTO public.events VALUES (21, 'withdrawal', '2026-12-24 20:50:34.792518+00', 'tests', NULL, NULL, NULL, 4, NULL, 'a trial', NULL, false, '24441b2c2c81f0b79c8bf3d1c757710553a1e916d59fe036507e3762df9eaf73', 'c72612b07e0e14a804a16203fcbd22ffda1a51c0a1f398ddb4858c87159e6e77', '{"estimation_withdrawals": {"columns": {"estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "reason": "c90857630f653757a5295ff06ffc695d54307e06dd609860e52210b0ad44a20e", "withdrawn_at": "7d18b9a192119f6653060c7feba69d9d578d230c6fe5ba38c177769d2cb52ec7"}, "rows": 1}}');
INSERT INTO public.events VALUES (22, 'estimation', '2026-12-24 20:50:35.01033+00', 'tests', 2026, NULL, NULL, 5, NULL, NULL, NULL, false, 'c72612b07e0e14a804a16203fcbd22ffda1a51c0a1f398ddb4858c87159e6e77', 'd1513bed315dccc185110a6ed21b48612a33964b9e4c4e9e4385ebccd72ca0b2', '{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "12ddfa9c3121cd4e66cbabb16e84f08f7e2de54a7b75b009a046e472d4a08ad2", "degrees_of_freedom": "1d4ba4b6c15913efe33b4291e6d77aaccbdbf26ed6fc387a882b7a6be1d75327", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "74e33fa9b2527466dbcb9e2f886e2f034f9ddce122facb6648b949a2b1c03a9f", "estimation_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "182328c48f6e20cb207ecd17a9e606a7781cae9aeac6cfb3b96b2fbe3e666201", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "2b4b295c009657040786193484c8fb4de0595622a5f9d08bfedd03fce7e098f0", "standard_error": "bf2e6c5c7d4af26ff18263384703fa2421d69d15a0cc0ea9d38775e506c5d598", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "552c065d2f5f960792001955f4aef250db99dfa8a55d11dc08e7b3a6993ed449", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "432d52720359fa0ae509318227eeb4509cbab5431782ac622c05cb6c5cbd1b6b"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "run_id": "14b8bc5e17277df5fe375cd9c93dd943bd593cc2f6a4670e2581f07f1ae49b35"}, "rows": 3}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "cf52013aecfc4fdc866087f935ded368d1e367efecad7f1705c24b6d94ba2168", "estimation_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "findings": "57787fe9e3d0ff97ddfac2973a6f2c01350664de7a5acae12e71f5cfc268cb8f", "first_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "18a7a68271b5a8f8cccf4fffd9ca64faea369836b129eeb6ae4fc1a906985d0e", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "request_hash": "e0010e84e9e808cfeb0dffa3298d92257dc24e398dfa87fd72d6516049bd103d", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "fc05dbafb08c5bce54ffecedeb4a31288c63903bfae5f460db151014ae7ccc26", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "d0dbdd1b325527c64941cf2198ae4b8fd93d2e3eec338d4b2c6c520147a5d3ab", "run_ids": "c7cd547665a04ea87b7af24036b00855837364262871ea990ac6b90d4b6839a8", "scope_years": "69c252dbf51df054c22d81f338856dafa994b4ea5192932200e08a2c1eba0243", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "640d854b7ab31c3bb271a564008c948d9a66a54df60bff96067fa28265d1f34e"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "aadd59d68d252bdb9a817f507761763c7658666105e521c7d8471f569c3678c7", "dwellings_responded": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "dwellings_vacant": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "estimation_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "no_response": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "out_of_scope": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "responded": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "selected": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "weighted_no_response": "a7e352dab7a7dc43305e6e92f4f2b10fcafc76de33faef1819830b309a4d071e", "weighted_responded": "cbd83e962d88e1d7986ece8ea06acecb16f3540f82b697733ff4ba7071de2ec4", "year": "40eac5cb396e797a9dd940af381de8fd97d1441cc5901ac725c15dcd8ba7a3d2"}, "rows": 3}, "weight_spreads": {"columns": {"estimation_id": "5302cd1e87c581eeea7b494b00cf2e963c4b4b387e007eecf77cb7e77267c8bd", "line": "9d47540fb4b8c4f73bd62ac501917c159305013b8373db171b802c3ac94164ec", "maximum": "30c6d0991f53f63ef5d3cc4ebbe91ed6fe743da35debf95f0421f8cc35a0de3e", "median": "ab20ba6c63d7ab7a52d1d9fd06ffff9cf95078184e4e17c1bed41dee948683aa", "minimum": "1daafb1b833583a8a6cc91870c5d518541b03e2247802ae9bc66c482734b9fae", "municipality": "9418cfe89d69181782791f5fbfc30a7e07539aeaa45161bd4e8f64b143f96226", "respondents": "5e55d3968ba5b842efbdf2e954129097f89b0bb09bc4d333b0dcaf656a09db95", "weighting_effect": "2bc0d9346f727c8d6376149f1ddd1cb3ee9a345fdd9e01dd23eca027d7632c86"}, "rows": 4}}');
INSERT INTO public.frame_blocks VALUES (1, '01004', 1, '2A004', 3874224279, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c15301510150615061c00000028b52ffd200b5900000200000030010118001801150015e00115d8012c1530150e150615061c00000028b52ffd20701d0300e285151d80b939a6d723440233c0c7f8320c3031dcee44c7ee61ea206a6e71ef14edfe734ca11d1d8386a3ffdc8d6f6947db262c363af1487670ac01a2419e54904421a76d9b168c640a81c256d378f26d0181260a39c86d530300e9cc23189570a9321504157015704c150e150012000000000000000000000700000000000000020000000000000003000000000000000100000000000000450000000000000022000000000000001500152215222c15301510150615061c000000020000003001030788a46d64a50d2369491500151215122c15301500150615061c0000000200000030010000001500151215122c15301500150615061c0000000200000030010000001504150015004c150015001200001500150e150e2c15301510150615061c000000020000003000001504151015224c1502150012000028b52ffd2008410000040000006e6f72641500151215242c15301510150615061c00000028b52ffd2009490000020000003001013000150015dc0b15702c15301500150615061c00000028b52ffd60ee0175010054020200000030011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d010035262af5041504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001630191c198c26001c150c193500061019180c6d756e69636970616c697479150c1630167c16a001265a2608292c15041500150200150015101502003c16f00119061926003000000026001c150c1925060e19180a616464726573735f6964150c1630168a0216820226a801491c1500150e1502003c16e00319061926003000000026001c150419350006101918096477656c6c696e67731500163016d40116d40126b60426aa03292c15041500150200150015101502003c29061926003000000026001c15001925060019180b67726f75705f676976656e150016301638163826fe04491c150015001502003c29061926003000000026001c15001925060019180c6c6174655f6172726976616c150016301638163826b605491c150015001502003c29061926003000000026001c150c193500061019180c616464726573735f747970651500163016501650268a0626ee05292c15041500150200150015101502003c160019061926300000000026001c150c19350006101918086469737472696374150c1630166416880126fc0626be06292c15041500150200150015101502003c16c00119061926003000000026001c150c192506001918046b657074150c163016840c16980126c607491c150015001502003c16900a1906192600300000001682131630260816d608002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (1, '01004', 2, '2A004', 527774909, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c15301510150615061c00000028b52ffd200b5900000200000030010118001801150015e00115da012c1530150e150615061c00000028b52ffd2070250300e2c5151d90391dbf7d4f5d77778387beb331dbb6945b4a83008585783c2fe17ba798ab782cac559537a4ca74d6aa4224386bff0ff4c72b1677ac25cc81b544b30894033db6ed146030c710cb25ac359ab48d00ac1ce841b79d020300e9cc23189570a9321504156015604c150c15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152215222c15301510150615061c000000020000003001030740248d244000a824121500151215122c15301500150615061c0000000200000030010000001500151215122c15301500150615061c0000000200000030010000001504150015004c150015001200001500150e150e2c15301510150615061c000000020000003000001504151015224c1502150012000028b52ffd2008410000040000006e6f72641500151215242c15301510150615061c00000028b52ffd2009490000020000003001013000150015dc0b15702c15301500150615061c00000028b52ffd60ee0175010054020200000030011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d010035262af5041504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001630191c198c26001c150c193500061019180c6d756e69636970616c697479150c1630167c16a001265a2608292c15041500150200150015101502003c16f00119061926003000000026001c150c1925060e19180a616464726573735f6964150c1630168a0216840226a801491c1500150e1502003c16e00319061926003000000026001c150419350006101918096477656c6c696e67731500163016c40116c40126a80426ac03292c15041500150200150015101502003c29061926003000000026001c15001925060019180b67726f75705f676976656e150016301638163826f004491c150015001502003c29061926003000000026001c15001925060019180c6c6174655f6172726976616c150016301638163826a805491c150015001502003c29061926003000000026001c150c193500061019180c616464726573735f74797065150016301650165026fc0526e005292c15041500150200150015101502003c160019061926300000000026001c150c19350006101918086469737472696374150c1630166416880126ee0626b006292c15041500150200150015101502003c16c00119061926003000000026001c150c192506001918046b657074150c163016840c16980126b807491c150015001502003c16900a19061926003000000016f2121630260816c808002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (2, '01004', 1, '2A004', 2312445872, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c152e1510150615061c00000028b52ffd200b590000020000002e010116001801150015e00115e8012c152e150e150615061c00000028b52ffd20705d0300f405020000002e0180010417000f0500000011a193103ae980884e4208a1931000800104171411050000002025855252484590144a292585120030313030342d3030303233343931303238393230313930324131373831323336373839323032330300e9cc11687801e4011504156015604c150c15001200000200000000000000030000000000000001000000000000004500000000000000000000000000000022000000000000001500152215222c152e1510150615061c000000020000002e010307009248439030920a001500151215122c152e1500150615061c000000020000002e010000001500151215122c152e1500150615061c000000020000002e010004001504150015004c150015001200001500150e150e2c152e1510150615061c000000020000002e00001504151015224c1502150012000028b52ffd2008410000040000006e6f726415001518152a2c152e1510150615061c00000028b52ffd200c61000005000000140105fe1f012c00150015860b158a012c152e1500150615061c00000028b52ffd60c301dd0100a402020000002e011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c04000a13a868592a81e39642a8ea091504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c000000162e191c198c26001c150c193500061019180c6d756e69636970616c697479150c162e167c16a001265a2608292c15041500150200150015101502003c16e60119061926002e00000026001c150c1925060e19180a616464726573735f6964150c162e168a0216920226a801491c1500150e1502003c16cc0319061926002e00000026001c150419350006101918096477656c6c696e67731500162e16c40116c40126b60426ba03292c15041500150200150015101502003c29061926002e00000026001c15001925060019180b67726f75705f676976656e1500162e1638163826fe04491c150015001502003c29061926002e00000026001c15001925060019180c6c6174655f6172726976616c1500162e1638163826b605491c150015001502003c29061926002e00000026001c150c193500061019180c616464726573735f747970651500162e16501650268a0626ee05292c15041500150200150015101502003c1600190619262e0000000026001c150c19350006101918086469737472696374150c162e166a168e0126fc0626be06292c15041500150200150015101502003c16b00119061926022c00000026001c150c192506001918046b657074150c162e16b00b16b40126cc07491c150015001502003c16c20919061926002e00000016a412162e260816f808002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (2, '01004', 2, '2A004', 4170287182, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c15321510150615061c00000028b52ffd200b590000020000003201011a001801150015e40115ee012c1532150e150615061c00000028b52ffd2072750300b2461923a0378d01ffff7f22189890aae2b967afd8e893bdf7960049c6df93f11d5189a0b57fa7bacf69aa039f6b9bcfaad3761bf85c535d34f065a6c2656afe1fe3c424a2a770684471620c3fa21016b6a4ff190955092044c0f18012aa527e64f0c296b4f6070401001d67330a1504156015604c150c15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282c15321510150615061c000000020000003201030940248d2440024025910000001500151415142c15321500150615061c000000020000003201000000001500151415142c15321500150615061c000000020000003201001000001504150015004c150015001200001500150e150e2c15321510150615061c000000020000003200001504151015224c1502150012000028b52ffd2008410000040000006e6f726415001518152a2c15321510150615061c00000028b52ffd200c61000005000000180105fe1f013000150015820c1588012c15321500150615061c00000028b52ffd600102d50100a4020200000032011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c0400d080a9b5a512386ea584aa9e1504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001632191c198c26001c150c193500061019180c6d756e69636970616c697479150c1632167c16a001265a2608292c15041500150200150015101502003c16fa0119061926003200000026001c150c1925060e19180a616464726573735f6964150c1632168e0216980226a801491c1500150e1502003c16f40319061926003200000026001c150419350006101918096477656c6c696e67731500163216ca0116ca0126bc0426c003292c15041500150200150015101502003c29061926003200000026001c15001925060019180b67726f75705f676976656e15001632163a163a268a05491c150015001502003c29061926003200000026001c15001925060019180c6c6174655f6172726976616c15001632163a163a26c405491c150015001502003c29061926003200000026001c150c193500061019180c616464726573735f747970651500163216501650269a0626fe05292c15041500150200150015101502003c160019061926320000000026001c150c19350006101918086469737472696374150c1632166a168e01268c0726ce06292c15041500150200150015101502003c16c00119061926023000000026001c150c192506001918046b657074150c163216ac0c16b20126dc07491c150015001502003c16ae0a19061926003200000016ae1316322608168609002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (3, '01004', 1, '2A004', 1135660374, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c152c1510150615061c00000028b52ffd200b590000020000002c010114001801150015de0115da012c152c150e150615061c00000028b52ffd206f2503006405020000002c018001041600110500000051a584145209c884544a29219500800104161401a5a490424982a4504a29299430313030342d30303039313032383932303139303738324131373831323336373839323032330400e4cc23c81f54d362c0091504157015704c150e150012000003000000000000000100000000000000450000000000000002000000000000000500000000000000000000000000000022000000000000001500152215222c152c1510150615061c000000020000002c01030700120dcc802289b7011500151215122c152c1500150615061c000000020000002c010000001500151215122c152c1500150615061c000000020000002c018003001504150015004c150015001200001500150e150e2c152c1510150615061c000000020000002c00001504151015224c1502150012000028b52ffd2008410000040000006e6f72641500151615282c152c1510150615061c00000028b52ffd200b59000004000000077ffc3f012600150015980a159c012c152c1500150615061c00000028b52ffd608c01250200c402020000002c011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c1b1b07000aaea1008e43562c2ac071d92c091cb73741a9271504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c000000162c191c198c26001c150c193500061019180c6d756e69636970616c697479150c162c167c16a001265a2608292c15041500150200150015101502003c16dc0119061926002c00000026001c150c1925060e19180a616464726573735f6964150c162c16880216840226a801491c1500150e1502003c16b80319061926002c00000026001c150419350006101918096477656c6c696e67731500162c16d40116d40126b80426ac03292c15041500150200150015101502003c29061926002c00000026001c15001925060019180b67726f75705f676976656e1500162c16381638268005491c150015001502003c29061926002c00000026001c15001925060019180c6c6174655f6172726976616c1500162c1638163826b805491c150015001502003c29061926002c00000026001c150c193500061019180c616464726573735f747970651500162c16501650268c0626f005292c15041500150200150015101502003c1600190619262c0000000026001c150c19350006101918086469737472696374150c162c1668168c0126fe0626c006292c15041500150200150015101502003c16980119061926062600000026001c150c192506001918046b657074150c162c16c20a16c60126cc07491c150015001502003c16dc0819061926002c00000016c211162c2608168a09002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (3, '01004', 2, '2A004', 3514478606, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c15341510150615061c00000028b52ffd200b590000020000003401011c001801150015e60115e4012c1534150e150615061c00000028b52ffd20734d03003206171e90391d6f8587e3dd5d5bd7bf85fd64c9de724b69a0aa907714e1d8da760aa96cf3c934b64b8fd0c69259aa4b63bb320f4bfb6fd83f8f384523c2a6f020e29c07098344a567db01b76044987890d2380752d43640e044a597d6f6110300f44c07d84a6855191504156015604c150c15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282c15341510150615061c000000020000003401030988a491040810002a890400001500151415142c15341500150615061c000000020000003401000000001500151415142c15341500150615061c000000020000003401003800001504150015004c150015001200001500150e150e2c15341510150615061c000000020000003400001504151015224c1502150012000028b52ffd2008410000040000006e6f726415001518152a2c15341510150615061c00000028b52ffd200c61000005000000160105f87f012e00150015900c159c012c15341500150615061c00000028b52ffd600802250200c4020200000034011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c1b1b0700586b06388e2872a9018ecb6649e0b89d11aa7a021504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001634191c198c26001c150c193500061019180c6d756e69636970616c697479150c1634167c16a001265a2608292c15041500150200150015101502003c16840219061926003400000026001c150c1925060e19180a616464726573735f6964150c1634169002168e0226a801491c1500150e1502003c16880419061926003400000026001c150419350006101918096477656c6c696e67731500163416ca0116ca0126b20426b603292c15041500150200150015101502003c29061926003400000026001c15001925060019180b67726f75705f676976656e15001634163a163a268005491c150015001502003c29061926003400000026001c15001925060019180c6c6174655f6172726976616c15001634163a163a26ba05491c150015001502003c29061926003400000026001c150c193500061019180c616464726573735f74797065150016341650165026900626f405292c15041500150200150015101502003c160019061926340000000026001c150c19350006101918086469737472696374150c1634166a168e0126820726c406292c15041500150200150015101502003c16b80119061926062e00000026001c150c192506001918046b657074150c163416ba0c16c60126d207491c150015001502003c16b40a19061926003400000016be1316342608169009002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_blocks VALUES (4, '2A004', 1, '2A004', 4049671211, '\x504152311504151215244c1502150012000028b52ffd20094900000500000032413030341500151215242c15061510150615061c00000028b52ffd20094900000200000006010106001500157e157a2c1506150e150615061c00000028b52ffd203fa50100b40202000000060180010403000203000000070080010403140f03000000380030313030342d30303039313032020060271b08031504151015104c1502150012000003000000000000001500151215122c15061510150615061c0000000200000006010106001500150e150e2c15061500150615061c000000020000000601001500150e150e2c15061500150615061c000000020000000601001504150015004c150015001200001500150e150e2c15061510150615061c000000020000000600001504151015224c1502150012000028b52ffd2008410000040000006e6f72641500151215242c15061510150615061c00000028b52ffd2009490000020000000601010600150015c601156c2c15061500150615061c00000028b52ffd20636d010054020200000006011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d01009d90d4131504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001606191c198c26001c150c193500061019180c6d756e69636970616c697479150c16061666168a0126482608292c15041500150200150015101502003c161e19061926000600000026001c150c1925060e19180a616464726573735f6964150c160616a40116a001269201491c1500150e1502003c163c19061926000600000026001c150419350006101918096477656c6c696e6773150016061664166426de0226b202292c15041500150200150015101502003c29061926000600000026001c15001925060019180b67726f75705f676976656e1500160616341634269603491c150015001502003c29061926000600000026001c15001925060019180c6c6174655f6172726976616c150016061634163426ca03491c150015001502003c29061926000600000026001c150c193500061019180c616464726573735f747970651500160616501650269a0426fe03292c15041500150200150015101502003c160019061926060000000026001c150c19350006101918086469737472696374150c16061664168801268c0526ce04292c15041500150200150015101502003c161819061926000600000026001c150c192506001918046b657074150c160616ee0116940126d605491c150015001502003c16a20119061926000600000016f8061606260816e206002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000dc02000050415231');
INSERT INTO public.frame_blocks VALUES (4, '2A004', 2, '2A004', 1247080746, '\x504152311504151215244c1502150012000028b52ffd20094900000500000032413030341500151215242c150e1510150615061c00000028b52ffd2009490000020000000e01010e001500159601158a012c150e150e150615061c00000028b52ffd204be501003403020000000e01800104070001040000001a20110080010407141104000000908a990030313030342d30303036373831313334350200805338c0041504155015504c150a1500120000020000000000000031000000000000000300000000000000110000000000000001000000000000001500151615162c150e1510150615061c000000020000000e01030388a4111500150e150e2c150e1500150615061c000000020000000e01001500150e150e2c150e1500150615061c000000020000000e01001504150015004c150015001200001500150e150e2c150e1510150615061c000000020000000e00001504151015224c1502150012000028b52ffd2008410000040000006e6f72641500151215242c150e1510150615061c00000028b52ffd2009490000020000000e01010e00150015be03156e2c150e1500150615061c00000028b52ffd20df7501005402020000000e011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0100bd094a3d011504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c000000160e191c198c26001c150c193500061019180c6d756e69636970616c697479150c160e1666168a0126482608292c15041500150200150015101502003c164619061926000e00000026001c150c1925060e19180a616464726573735f6964150c160e16c00116b401269201491c1500150e1502003c168c0119061926000e00000026001c150419350006101918096477656c6c696e67731500160e16a80116a80126b20326c602292c15041500150200150015101502003c29061926000e00000026001c15001925060019180b67726f75705f676976656e1500160e1634163426ee03491c150015001502003c29061926000e00000026001c15001925060019180c6c6174655f6172726976616c1500160e1634163426a204491c150015001502003c29061926000e00000026001c150c193500061019180c616464726573735f747970651500160e1650165026f20426d604292c15041500150200150015101502003c1600190619260e0000000026001c150c19350006101918086469737472696374150c160e166416880126e40526a605292c15041500150200150015101502003c163819061926000e00000026001c150c192506001918046b657074150c160e16e60316960126ae06491c150015001502003c16fa0219061926000e00000016d009160e260816bc07002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000df02000050415231');
INSERT INTO public.frame_blocks VALUES (5, '01004', 1, 'V', 1580283369, '\x504152311504152e15404c1506150012000028b52ffd2017b9000005000000303130303405000000324130303401000000561500151a152c2c15321510150615061c00000028b52ffd200d69000002000000320102140018010602150015ee0115ec012c1532150e150615061c00000028b52ffd20776d03006206182190391dffbfcb030c62ff7777c5073c3e44bbbe37ec9324c28ae09ce475ae6a32054ffb6e1cce7dd798c179369687376697be6b773adb4dc14e3f83c85a90427a3c088834e1c2287c6ddbc4931016d4882601c6124d8bb6004119850fdf56090300e4cc11b49a20283d1504157015704c150e150012000003000000000000000100000000000000450000000000000002000000000000000500000000000000000000000000000022000000000000001500152815282c15321510150615061c000000020000003201030900120dcc802289b7650100001500151415142c15321500150615061c000000020000003201000000001500151415142c15321500150615061c000000020000003201800300001504150015004c150015001200001500150e150e2c15321510150615061c000000020000003200001504151015224c1502150012000028b52ffd2008410000040000006e6f726415001518152a2c15321510150615061c00000028b52ffd200c61000005000000097ffc3f000126001500158a0b15a8012c15321500150615061c00000028b52ffd60c501550200d4020200000032011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c1b1b0f0900c02e13e03805d75001c7212b1615e0b86c96048edb9ba0d4131500151415142c15321500150615061c0000000200000032010000c001150419ac35001806736368656d61151200150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c000000150025021807636f756e746564001632191c199c26001c150c193500061019180c6d756e69636970616c697479150c1632168a0116ae0126642608292c15041500150200150015101502003c16e20119061926003200000026001c150c1925060e19180a616464726573735f6964150c163216980216960226b601491c1500150e1502003c16dc0319061926003200000026001c150419350006101918096477656c6c696e67731500163216da0116da0126d80426cc03292c15041500150200150015101502003c29061926003200000026001c15001925060019180b67726f75705f676976656e15001632163a163a26a605491c150015001502003c29061926003200000026001c15001925060019180c6c6174655f6172726976616c15001632163a163a26e005491c150015001502003c29061926003200000026001c150c193500061019180c616464726573735f74797065150016321650165026b606269a06292c15041500150200150015101502003c160019061926320000000026001c150c19350006101918086469737472696374150c1632166a168e0126a80726ea06292c15041500150200150015101502003c169801190619260c2600000026001c150c192506001918046b657074150c163216b40b16d20126f807491c150015001502003c16b60919061926003200000026001c150019250600191807636f756e74656415001632163a163a26ca09491c150015001502003c2906192600320000001698131632260816fc09002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31199c1c00001c00001c00001c00001c00001c00001c00001c00001c0000002403000050415231');
INSERT INTO public.frame_blocks VALUES (5, '01004', 2, 'V', 438241881, '\x504152311504152415364c1504150012000028b52ffd20129100000500000030313030340500000032413030341500151615282c15341510150615061c00000028b52ffd200b590000020000003401011c001801150015e60115e4012c1534150e150615061c00000028b52ffd20734d03003206171e90391d6f8587e3dd5d5bd7bf85fd64c9de724b69a0aa907714e1d8da760aa96cf3c934b64b8fd0c69259aa4b63bb320f4bfb6fd83f8f384523c2a6f020e29c07098344a567db01b76044987890d2380752d43640e044a597d6f6110300f44c07d84a6855191504156015604c150c15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282c15341510150615061c000000020000003401030988a491040810002a890400001500151415142c15341500150615061c000000020000003401000000001500151415142c15341500150615061c000000020000003401003800001504150015004c150015001200001500150e150e2c15341510150615061c000000020000003400001504151015224c1502150012000028b52ffd2008410000040000006e6f726415001518152a2c15341510150615061c00000028b52ffd200c61000005000000160105f87f012e00150015900c159c012c15341500150615061c00000028b52ffd600802250200c4020200000034011b0000007b22737472656574223a22727565206465206c27c38974c3a9227d0f6e756c6c1b1b0700586b06388e2872a9018ecb6649e0b89d11aa7a021504199c35001806736368656d61151000150c2502180c6d756e69636970616c69747925004c1c000000150c2502180a616464726573735f696425004c1c0000001504250218096477656c6c696e67730015002502180b67726f75705f676976656e0015002502180c6c6174655f6172726976616c00150c2502180c616464726573735f7479706525004c1c000000150c25021808646973747269637425004c1c000000150c250218046b65707425004c1c0000001634191c198c26001c150c193500061019180c6d756e69636970616c697479150c1634167c16a001265a2608292c15041500150200150015101502003c16840219061926003400000026001c150c1925060e19180a616464726573735f6964150c1634169002168e0226a801491c1500150e1502003c16880419061926003400000026001c150419350006101918096477656c6c696e67731500163416ca0116ca0126b20426b603292c15041500150200150015101502003c29061926003400000026001c15001925060019180b67726f75705f676976656e15001634163a163a268005491c150015001502003c29061926003400000026001c15001925060019180c6c6174655f6172726976616c15001634163a163a26ba05491c150015001502003c29061926003400000026001c150c193500061019180c616464726573735f74797065150016341650165026900626f405292c15041500150200150015101502003c160019061926340000000026001c150c19350006101918086469737472696374150c1634166a168e0126820726c406292c15041500150200150015101502003c16b80119061926062e00000026001c150c192506001918046b657074150c163416ba0c16c60126d207491c150015001502003c16b40a19061926003400000016be1316342608169009002820706172717565742d6370702d6172726f772076657273696f6e2032362e302e31198c1c00001c00001c00001c00001c00001c00001c00001c000000e102000050415231');
INSERT INTO public.frame_groups VALUES (1, '01004', 1, 11, 95, 0, 0);
INSERT INTO public.frame_groups VALUES (1, '01004', 2, 12, 86, 0, 0);
INSERT INTO public.frame_groups VALUES (1, '2A004', 1, 11, 54, 0, 0);
INSERT INTO public.frame_groups VALUES (1, '2A004', 2, 12, 42, 0, 0);
INSERT INTO public.frame_groups VALUES (2, '01004', 1, 11, 91, 0, 0);
INSERT INTO public.frame_groups VALUES (2, '01004', 2, 13, 87, 0, 0);
INSERT INTO public.frame_groups VALUES (2, '2A004', 1, 11, 54, 0, 0);
INSERT INTO public.frame_groups VALUES (2, '2A004', 2, 12, 42, 0, 0);
INSERT INTO public.frame_groups VALUES (3, '01004', 1, 10, 91, 0, 0);
INSERT INTO public.frame_groups VALUES (3, '01004', 2, 14, 89, 0, 0);
INSERT INTO public.frame_groups VALUES (3, '2A004', 1, 11, 54, 0, 0);
INSERT INTO public.frame_groups VALUES (3, '2A004', 2, 12, 42, 0, 0);
INSERT INTO public.frame_groups VALUES (4, '2A004', 1, 3, 9, 0, 0);
INSERT INTO public.frame_groups VALUES (4, '2A004', 2, 7, 78, 0, 0);
INSERT INTO public.frame_groups VALUES (5, '01004', 1, 10, 91, 0, 0);
INSERT INTO public.frame_groups VALUES (5, '01004', 2, 14, 89, 0, 0);
INSERT INTO public.frame_groups VALUES (5, '2A004', 1, 11, 54, 0, 0);
INSERT INTO public.frame_groups VALUES (5, '2A004', 2, 12, 42, 0, 0);
INSERT INTO public.frame_groups VALUES (5, 'V', 1, 3, 4, 3, 4);
INSERT INTO public.frame_groups VALUES (5, 'V', 2, 0, 0, 0, 0);
INSERT INTO public.frame_moves VALUES ('01004', '2A004', 4, 10);
INSERT INTO public.frame_municipalities VALUES (1, '01004', 23, 1, 181, '[[0, 1], [1, 5], [2, 8], [3, 6], [7, 1], [17, 1], [49, 1], [69, 1]]', '3881b5a632c003319223686c4888c9eae3f4ee4bbd543d0069210bee6af63d4c', 'b242ae0be822cf79c1462bb3bdc78f1e47ab2ff5fd6002bedefade326383dace', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (1, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (2, '01004', 24, 0, 178, '[[1, 6], [2, 8], [3, 7], [17, 1], [49, 1], [69, 1]]', '88b0571bced75ab1b855b3a6ae564262475b36d0d967cd7476abead5e78cab96', '931504cb811b68b7a35bb82a9a0cbf6f15c988bf7ef16929857c8272417b8388', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (2, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (3, '01004', 24, 0, 180, '[[1, 7], [2, 6], [3, 7], [5, 1], [17, 1], [49, 1], [69, 1]]', '849fbb49ecd3114f53a19af3e65d626daa0a4bbec8b0df975fb2de1627d24f85', '98550e0be9cb486ec6108dc55d70f80b33651edf3b329accda16d00ad0fb5e30', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (3, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (4, '2A004', 10, 0, 87, '[[1, 1], [2, 1], [3, 6], [17, 1], [49, 1]]', 'fd4be5f347fe2bf95f1f22a94161b023f5787b41e235e5302e7872bdb439664a', '6413e87ac13c0a9afdd20b2295dde04cf3531db06e4ace1477f3196251a178ba', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (5, '01004', 24, 0, 180, '[[1, 7], [2, 6], [3, 7], [5, 1], [17, 1], [49, 1], [69, 1]]', '849fbb49ecd3114f53a19af3e65d626daa0a4bbec8b0df975fb2de1627d24f85', '98550e0be9cb486ec6108dc55d70f80b33651edf3b329accda16d00ad0fb5e30', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (5, '2A004', 23, 1, 96, '[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]', 'f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b', '1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa', false, NULL, NULL);
INSERT INTO public.frame_municipalities VALUES (5, 'V', 3, 0, 4, '[]', '217c069b3b2d8ed0c4876e2877aee66b2bbe51e975b5309aed03f288d10726e5', '61ebed7f1704aa4b311d805a491f389fe5ce7b4a9499d894b1d67e8c742a75ea', false, NULL, NULL);
INSERT INTO public.frame_withdrawals VALUES (4, 'cut short', 'tests', '2026-12-24 20:50:32.590497+00', NULL);
INSERT INTO public.frames VALUES (1, '11923ca7c79c18b745ea319f4edd12447208f29c672f86d893d66b71721cf928', '0e1611e22cc9cfa1dfa1fb3d2a184e40c3230e90726b0ed4c6a5b3d201fa8933', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 1, 48, 46, 2, 0, 277, 2, NULL, '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:28.95022+00', NULL, 0, 0, 0, '{}', '[]');
INSERT INTO public.frames VALUES (2, 'f29b42afdd0ed4ecd9d87a6d3aa6a7ac225f4a968653bf9ace997aaf844b8300', '4f66bdb38ba47af3e39b564e84185bf2919654fd35f0ea1d2fb74efef1b0bd22', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 3, 49, 47, 1, 1, 274, 2, '{"added": 2, "returned": 0, "removed": 2, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:29.568122+00', NULL, 0, 0, 0, '{}', '[{"kind": "set_aside", "message": "The rows set aside are left out of every survey. How many dwellings they hold cannot be read.", "municipalities": []}]');
INSERT INTO public.frames VALUES (3, '3ac91ab714f2220de391dfe12a0d426a97df701f01d28c0d2e2ccb2c55580365', '719747c74173241f573b1c99e34bfda1026cf1316c0c7336efc550fd0165684d', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 6, 48, 47, 1, 0, 276, 2, '{"added": 4, "returned": 0, "removed": 4, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:31.186246+00', NULL, 0, 0, 0, '{}', '[]');
INSERT INTO public.frames VALUES (4, '418b5381bf2bb398648e95d7e81cfc31507be7fbe1dbd765fcf5525c9c0a3b7b', '3bd5c231e35d7869f00386488515e844825d3a0ec261c38cc86a95f0324ee5da', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 8, 10, 10, 0, 0, 87, 1, '{"added": 0, "returned": 0, "removed": 24, "moved": 10, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": ["01004"], "drift": []}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:32.482191+00', NULL, 0, 0, 0, '{}', '[{"kind": "shrunk", "message": "Frame 4 has shrunk by 9.4% since its last import, from 96 to 87 dwellings. If the extract was cut short or filtered, run `tirage withdraw --frame 4 --reason TEXT`, and import the whole register. If the earlier one was wrong, withdraw that.", "municipalities": []}]');
INSERT INTO public.frames VALUES (5, '07d248b922b4c0ad5d92c0198ec4a40bc63f4ed13baa9fb12e3b70bb4b13f4b6', '5a2247c15751299f3fdd758ab8cf49f0e7303a3686eaa5802e836e529ee7ba15', 'DataFrame', '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 9, 51, 50, 1, 0, 280, 3, '{"added": 3, "returned": 0, "removed": 0, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": ["V"], "absent_municipalities": [], "drift": []}', '["Counted in full, each in one year of the cycle: 1 of 3 municipalities, with 4 dwellings."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:32.73211+00', NULL, 0, 0, 0, '{}', '[]');
INSERT INTO public.populations VALUES (3, '01004', NULL, 384.0000000000168, 7.124942105028106, 370.03535317991344, 397.9646468201202, 384.0000000000168, 0, 180, 'cycle', 2026, 2027);
INSERT INTO public.populations VALUES (3, '2A004', NULL, 230.3475204998063, 11.095427891079451, 204.83500648318307, 255.86003451642955, 230.3475204998063, 0, 96, 'cycle', 2026, 2027);
INSERT INTO public.populations VALUES (3, 'V', NULL, 23, 1.6601355366354882, 19.74619020044291, 26.25380979955709, 11, 12, 4, 'extrapolated', 2026, 2026);
INSERT INTO public.response_rates VALUES (1, '01004', 2024, 5, 5, 0, 0, 11, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (1, '01004', 2025, 6, 6, 0, 0, 11.88888888888889, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (1, '2A004', 2024, 4, 4, 0, 0, 11, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (1, '2A004', 2025, 5, 5, 0, 0, 12.916666666666668, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (2, '01004', 2025, 7, 7, 0, 0, 10.555555555555555, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (2, '2A004', 2025, 5, 5, 0, 0, 12.916666666666668, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (3, '01004', 2026, 5, 5, 0, 0, 9.999999999999998, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (3, '01004', 2027, 6, 6, 0, 0, 14.000000000000002, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (3, '2A004', 2026, 4, 4, 0, 0, 11, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (3, '2A004', 2027, 5, 5, 0, 0, 12, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (3, 'V', 2026, 3, 3, 0, 0, 3, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (4, '01004', 2027, 6, 6, 0, 0, 14.000000000000002, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (4, '2A004', 2027, 5, 5, 0, 0, 12, 0, NULL, NULL, NULL);
INSERT INTO public.response_rates VALUES (5, '01004', 2026, 5, 5, 0, 0, 9.999999999999998, 0, 5, 3, 0);
INSERT INTO public.response_rates VALUES (5, '2A004', 2026, 4, 4, 0, 0, 11, 0, 4, 2, 0);
INSERT INTO public.response_rates VALUES (5, 'V', 2026, 3, 3, 0, 0, 3, 0, 3, 1, 0);
INSERT INTO public.run_municipalities VALUES (1, '01004', 70, 0.4, NULL, 0.4, 11, 95, 4, 34.54545454545455, 13, 'bbf75c0ec74da137fd6cd33b80a08d376617569563ff6fc345e8afb6097a889a', 0, 0);
INSERT INTO public.run_municipalities VALUES (1, '2A004', 60, 0.4, NULL, 0.4, 11, 54, 4, 19.63636363636363, 40, 'd66ff6491254cc502c3e808baa8c9083eba4bef51303f7266645add9e1c4d83f', 0, 0);
INSERT INTO public.run_municipalities VALUES (2, '01004', 70, 0.3795454545454545, NULL, 0.4, 11, 91, 5, 38.19999999999999, 11, 'b36f3af2335275ce378193a175932fc0fc56753df8b9e47d0d81ed65d34c5c8a', 0, 0);
INSERT INTO public.run_municipalities VALUES (3, '01004', 70, 0.3930232558139535, NULL, 0.4, 13, 87, 6, 73.89999999999998, 74, '08c07755fa2c14d7efb48cb2b77be6d77593caa40954fd6db65b1d3f8f1cfe04', 0, 0);
INSERT INTO public.run_municipalities VALUES (3, '2A004', 60, 0.4, NULL, 0.4, 12, 42, 5, 29.090909090909093, 29, '96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863', 0, 0);
INSERT INTO public.run_municipalities VALUES (4, '01004', 70, NULL, 'no_other_addresses', 0.4, 2, 4, 2, 4, 4, '3837ac39eb20585edf94a926034eaef99dcaa9282579a4942792f59bcf219a30', 0, 0);
INSERT INTO public.run_municipalities VALUES (5, '01004', 70, 0.35764705882352943, NULL, 0.4, 10, 91, 5, 80.25, 79, 'e02432e65f079cdb098ba3eefb333048204fa87684943679fd20852cee4ac84e', 0, 0);
INSERT INTO public.run_municipalities VALUES (5, '2A004', 60, 0.4, NULL, 0.4, 11, 54, 4, 40.900000000000006, 41, '9eee782803afa1d4e1afb53acfa13acb12054ec06a1d82eafe2c1156fe39bac0', 0, 0);
INSERT INTO public.run_municipalities VALUES (6, '01004', 70, 0.35764705882352943, NULL, 0.4, 10, 91, 5, 37.875, 14, '9fb3e7988f7ba1dcf6dd8ab592f61dc92ca91e78109c1e4877c6eff382d75e64', 0, 0);
INSERT INTO public.run_municipalities VALUES (6, '2A004', 60, 0.4, NULL, 0.4, 11, 54, 4, 19.63636363636363, 9, 'cb85683545df4491b333d450d466c54dd1b515d77939b7acbe3597b146009f09', 0, 0);
INSERT INTO public.run_municipalities VALUES (6, 'V', 60, NULL, 'counted', NULL, 3, 4, 3, 4, 4, 'e8600e8574449d276b2453f18bc8b5b49e7de4720fab92e836bbef02b9784b48', 3, 4);
INSERT INTO public.run_municipalities VALUES (7, '01004', 70, 0.4, NULL, 0.4, 14, 89, 6, 38.14285714285713, 58, '4dc169ca08a074bdbdccde3828cafb4d65cdae7577bf61a3f6b597c14ed852b9', 0, 0);
INSERT INTO public.run_municipalities VALUES (7, '2A004', 60, 0.4, NULL, 0.4, 12, 42, 5, 17.500000000000007, 11, 'd6febeff56b061cf2bd713676f6cbb3245f89f89d234db4e1c8e038754127ba0', 0, 0);
INSERT INTO public.run_municipalities VALUES (7, 'V', 60, NULL, 'counted', NULL, 0, 0, 0, 0, 0, 'af5570f5a1810b7af78caf4bc70a660f0df51e42baf91d4de5b2328de0e83dfc', 0, 0);
INSERT INTO public.run_withdrawals VALUES (5, 'the wrong year', 'tests', '2026-12-24 20:50:32.30782+00', 6);
INSERT INTO public.runs VALUES (1, 'complete', 2024, 1, 1, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 'ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51', 2, 2, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004"], "withdrawn": []}', 'd55c9a0fa4e1aad565e1158d2063291d343cedba12e825e0b5776bcf20721bf8', 0, 1, 'c1896df58146e0987a2944db9e97e5d6eba200e6e49d49bb60a1a7422657a016', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:29.108071+00', '2026-12-24 20:50:29.314959+00', NULL, 'draw', '[]');
INSERT INTO public.runs VALUES (2, 'complete', 2024, 1, 2, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', 'ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51', 4, 2, true, 1, 1, 'corrected register', '{"drawn": ["01004"], "withdrawn": []}', '678b5d98a2ec2fea6e007f5b80c886beb06411668cb12a33fcbce0b182fc3e39', 0, 2, '78efa9b4a9d002810177fd48bf36f4845dad7dd41d9e807bfece716534308a3e', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:29.694427+00', '2026-12-24 20:50:29.858194+00', NULL, 'rerun', '[]');
INSERT INTO public.runs VALUES (3, 'complete', 2025, 2, 2, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85', 5, 5, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004"], "withdrawn": []}', '6d282183a50047b6b65c637e525ee26c5e5eef73ed51931826c645b028d2b819', 2, 3, 'a1a3509777f1751794474595cd19fdb9d9e665322ea8e87bb68cdca75b5997f2', '{}', '["The design has changed since 2024: sample.size from unset to dwellings."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:30.08712+00', '2026-12-24 20:50:30.331334+00', NULL, 'draw', '[]');
INSERT INTO public.runs VALUES (4, 'complete', 2025, 2, 3, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85', 5, 5, false, 1, 3, 'corrected again', '{"drawn": ["01004"], "withdrawn": [], "neighbours": []}', '8548a068f3ce2e1dcaa0db5b890f4849a002afb9e62f16c70439abba9782a8bd', 2, 4, '37bfe2b0738a70ea26ef3c8923ed7fcccc84316a0abafd28f055f18b7823448c', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:31.344282+00', '2026-12-24 20:50:31.352796+00', NULL, 'amendment', '[]');
INSERT INTO public.runs VALUES (5, 'complete', 2026, 1, 3, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85', 7, 7, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004"], "withdrawn": []}', 'fc9f8a6166c3433687987cd4e1c64674b3c50a21526e4c27c58a800d89bf2cd7', 4, 5, 'c44d4bb0c9afb087a0adebfdd471c09fd4b2e6f95ffa309409ccc5eb9db596f2', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:31.902829+00', '2026-12-24 20:50:32.137781+00', NULL, 'draw', '[]');
INSERT INTO public.runs VALUES (6, 'complete', 2026, 1, 5, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '7916198403293960d48857e068777690e93b26cd749e4df7274abbb411f16060', 2026, 7, true, 1, NULL, NULL, '{"drawn": ["01004", "2A004", "V"], "withdrawn": []}', '5625b0feab057489f49b7f9fab9e0c6c5a9006ee37ec2df85e465cb00877373a', 4, 7, 'e295b11507d860735960240ae43abc8c8ccdafdbfd557f8cd83a2e82a8edf509', '{}', '["The design has changed since 2025: sample.size from dwellings to unset; small_municipalities.below_dwellings from unset to 10."]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:32.777228+00', '2026-12-24 20:50:32.866819+00', NULL, 'draw', '[]');
INSERT INTO public.runs VALUES (7, 'complete', 2027, 2, 5, '{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}', '7916198403293960d48857e068777690e93b26cd749e4df7274abbb411f16060', 2027, 2027, false, 1, NULL, NULL, '{"drawn": ["01004", "2A004", "V"], "withdrawn": []}', '5625b0feab057489f49b7f9fab9e0c6c5a9006ee37ec2df85e465cb00877373a', 7, 8, 'b9c41e4c8d58fdf7b53eb7848b4487db32efe4fe4e4328e27ef546f0b4456a4c', '{}', '[]', '{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}', 'tests', '2026-12-24 20:50:33.013093+00', '2026-12-24 20:50:33.208978+00', NULL, 'draw', '[]');
INSERT INTO public.set_aside_rows VALUES (2, 49, '01004-0092', 'dwellings must be a whole number, 0 or more', '{"address_id":"01004-0092","district":null,"dwellings":"-8","municipality":"01004","street":null}', NULL);
INSERT INTO public.strata VALUES (1, '01004', 'other', 11, 95, 4, 13);
INSERT INTO public.strata VALUES (1, '2A004', 'other', 11, 54, 4, 40);
INSERT INTO public.strata VALUES (2, '01004', 'new', 1, 3, 1, 3);
INSERT INTO public.strata VALUES (2, '01004', 'other', 10, 88, 4, 8);
INSERT INTO public.strata VALUES (3, '01004', 'new', 1, 1, 1, 1);
INSERT INTO public.strata VALUES (3, '01004', 'other', 12, 86, 5, 73);
INSERT INTO public.strata VALUES (3, '2A004', 'other', 12, 42, 5, 29);
INSERT INTO public.strata VALUES (4, '01004', 'new', 2, 4, 2, 4);
INSERT INTO public.strata VALUES (5, '01004', 'new', 2, 6, 2, 6);
INSERT INTO public.strata VALUES (5, '01004', 'other', 8, 85, 3, 73);
INSERT INTO public.strata VALUES (5, '2A004', 'other', 11, 54, 4, 41);
INSERT INTO public.strata VALUES (6, '01004', 'new', 2, 6, 2, 6);
INSERT INTO public.strata VALUES (6, '01004', 'other', 8, 85, 3, 8);
INSERT INTO public.strata VALUES (6, '2A004', 'other', 11, 54, 4, 9);
INSERT INTO public.strata VALUES (6, 'V', 'counted', 3, 4, 3, 4);
INSERT INTO public.strata VALUES (7, '01004', 'other', 14, 89, 6, 58);
INSERT INTO public.strata VALUES (7, '2A004', 'other', 12, 42, 5, 11);
INSERT INTO public.supersessions VALUES (1, '01004', 2);
INSERT INTO public.table_cells VALUES (2, 1, false, 'owner', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 46.94444444444444, 6.138382012208971, 0.13075843339616744, 30.983471996436002, 62.905416892452884, 1, 0, 0.7353515306029488, 1, 12, 12, 'caution');
INSERT INTO public.table_cells VALUES (2, 2, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 46.94444444444444, 6.138382012208971, 0.13075843339616744, 30.983471996436002, 62.905416892452884, 1, 0, 1, 1, 12, 12, 'caution');
INSERT INTO public.table_columns VALUES (2, 1, 'tenure', false, false);
INSERT INTO public.units VALUES (1, '01004', 'other', 1, '01004-0020', 69, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 2, '01004-0001', 7, false, 0.36363636363636365, true, 1, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 3, '01004-0009', 3, false, 0.36363636363636365, false, NULL, 1.6969696969696968, 0.23863636363636362, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 4, '01004-0010', 3, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 5, '01004-0012', 3, false, 0.36363636363636365, true, 2, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 6, '01004-0002', 2, false, 0.36363636363636365, false, NULL, 76.36363636363636, 0.0053030303030303025, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 7, '01004-0003', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 8, '01004-0004', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 9, '01004-0021', 2, false, 0.36363636363636365, true, 3, 3436.363636363637, 0.00011784511784511783, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 10, '01004-0018', 1, false, 0.36363636363636365, false, NULL, 5236.363636363638, 2.525252525252525e-05, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '01004', 'other', 11, '01004-0019', 1, false, 0.36363636363636365, true, 4, 0, 2.525252525252525e-05, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 1, '2A004-0019', 34, false, 0.36363636363636365, true, 1, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 2, '2A004-0007', 3, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 3, '2A004-0008', 3, false, 0.36363636363636365, true, 2, 1.6969696969696968, 0.23863636363636362, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 4, '2A004-0013', 3, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 5, '2A004-0001', 2, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 6, '2A004-0020', 2, false, 0.36363636363636365, false, NULL, 76.36363636363636, 0.0053030303030303025, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 7, '2A004-0022', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 8, '2A004-0023', 2, false, 0.36363636363636365, true, 3, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 9, '2A004-0016', 1, false, 0.36363636363636365, true, 4, 3436.363636363637, 0.00011784511784511783, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 10, '2A004-0017', 1, false, 0.36363636363636365, false, NULL, 5236.363636363638, 2.525252525252525e-05, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (1, '2A004', 'other', 11, '2A004-0018', 1, false, 0.36363636363636365, false, NULL, 0, 2.525252525252525e-05, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'new', 1, '01004-0090', 3, true, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (2, '01004', 'other', 1, '01004-0020', 69, false, 0.4, false, NULL, 0.4, 0.4, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 2, '01004-0009', 3, false, 0.4, true, 1, 0.4, 0.4, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 3, '01004-0010', 3, false, 0.4, false, NULL, 2.4000000000000004, 0.15000000000000002, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 4, '01004-0012', 3, false, 0.4, false, NULL, 6.4, 0.025, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 5, '01004-0002', 2, false, 0.4, true, 2, 0, 0.025, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 6, '01004-0003', 2, false, 0.4, false, NULL, 0.4, 0.4, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 7, '01004-0004', 2, false, 0.4, false, NULL, 0.4, 0.4, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 8, '01004-0021', 2, false, 0.4, true, 3, 2.4000000000000004, 0.15000000000000002, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 9, '01004-0018', 1, false, 0.4, true, 4, 6.4, 0.025, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (2, '01004', 'other', 10, '01004-0019', 1, false, 0.4, false, NULL, 0, 0.025, 4, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'new', 1, '01004-0091', 1, true, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (3, '01004', 'other', 1, '01004-0007', 49, false, 1, true, 1, 0, 0, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 2, '01004-0014', 17, false, 1, true, 2, 0, 0, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 3, '01004-0008', 3, false, 0.45, true, 3, 0.45, 0.45, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 4, '01004-0011', 3, false, 0.45, false, NULL, 0.45, 0.45, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 5, '01004-0013', 3, false, 0.45, false, NULL, 4.95, 0.061111111111111116, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 6, '01004-0005', 2, false, 0.3, true, 4, 5.014285714285714, 0.017948717948717947, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 7, '01004-0006', 2, false, 0.3, false, NULL, 5.014285714285714, 0.017948717948717947, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 8, '01004-0022', 2, false, 0.3, true, 5, 222.29999999999998, 0.0022042285200179934, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 9, '01004-0023', 2, false, 0.3, false, NULL, 285.8142857142857, 0.0003148897885739991, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 10, '01004-0015', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 11, '01004-0016', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '01004', 'other', 12, '01004-0017', 1, false, 0.15, false, NULL, 0, 0.00015744489428699956, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 1, '2A004-0006', 20, false, 1, true, 1, 0, 0, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 2, '2A004-0009', 3, false, 0.5454545454545454, false, NULL, 0.5454545454545454, 0.5454545454545454, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 3, '2A004-0010', 3, false, 0.5454545454545454, true, 2, 0.5454545454545455, 0.3787878787878788, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 4, '2A004-0011', 3, false, 0.5454545454545454, true, 3, 6.545454545454545, 0.04545454545454545, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 5, '2A004-0002', 2, false, 0.36363636363636365, false, NULL, 0, 0.030303030303030304, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 6, '2A004-0003', 2, false, 0.36363636363636365, true, 4, 0.36363636363636365, 0.36363636363636365, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 7, '2A004-0004', 2, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 8, '2A004-0005', 2, false, 0.36363636363636365, false, NULL, 1.6969696969696968, 0.23863636363636362, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 9, '2A004-0021', 2, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 10, '2A004-0000', 1, false, 0.18181818181818182, true, 5, 4.848484848484849, 0.006818181818181818, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 11, '2A004-0014', 1, false, 0.18181818181818182, false, NULL, 4.848484848484849, 0.006818181818181818, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (3, '2A004', 'other', 12, '2A004-0015', 1, false, 0.18181818181818182, false, NULL, 0, 0.006818181818181818, 4, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (4, '01004', 'new', 1, '01004-0095', 2, true, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (4, '01004', 'new', 2, '01004-0096', 2, true, 1, true, 2, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (5, '01004', 'new', 1, '01004-0097', 5, true, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (5, '01004', 'new', 2, '01004-0098', 1, true, 1, true, 2, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (5, '01004', 'other', 1, '01004-0020', 69, false, 1, true, 1, 0, 0, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 2, '01004-0090', 3, true, 0.375, true, 2, 0.375, 0.375, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (5, '01004', 'other', 3, '01004-0009', 3, false, 0.375, false, NULL, 0.375, 0.375, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 4, '01004-0010', 3, false, 0.375, false, NULL, 1.8750000000000002, 0.20833333333333334, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 5, '01004-0012', 3, false, 0.375, false, NULL, 7.875, 0.017857142857142856, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 6, '01004-0021', 2, false, 0.25, false, NULL, 5.25, 0.011904761904761904, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 7, '01004-0018', 1, false, 0.125, false, NULL, 2.625, 0.005952380952380952, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '01004', 'other', 8, '01004-0019', 1, false, 0.125, true, 3, 0, 0.005952380952380952, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 1, '2A004-0019', 34, false, 1, true, 1, 0, 0, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 2, '2A004-0007', 3, false, 0.45, true, 2, 0.45, 0.45, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 3, '2A004-0008', 3, false, 0.45, false, NULL, 0.45, 0.45, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 4, '2A004-0013', 3, false, 0.45, false, NULL, 4.95, 0.061111111111111116, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 5, '2A004-0001', 2, false, 0.3, true, 3, 5.014285714285714, 0.017948717948717947, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 6, '2A004-0020', 2, false, 0.3, false, NULL, 5.014285714285714, 0.017948717948717947, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 7, '2A004-0022', 2, false, 0.3, true, 4, 222.29999999999998, 0.0022042285200179934, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 8, '2A004-0023', 2, false, 0.3, false, NULL, 285.8142857142857, 0.0003148897885739991, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 9, '2A004-0016', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 10, '2A004-0017', 1, false, 0.15, false, NULL, 142.90714285714284, 0.00015744489428699956, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (5, '2A004', 'other', 11, '2A004-0018', 1, false, 0.15, false, NULL, 0, 0.00015744489428699956, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'new', 1, '01004-0097', 5, true, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (6, '01004', 'new', 2, '01004-0098', 1, true, 1, true, 2, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (6, '01004', 'other', 1, '01004-0020', 69, false, 0.375, false, NULL, 0.375, 0.375, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 2, '01004-0090', 3, true, 0.375, false, NULL, 0.375, 0.375, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (6, '01004', 'other', 3, '01004-0009', 3, false, 0.375, true, 1, 1.8750000000000002, 0.20833333333333334, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 4, '01004-0010', 3, false, 0.375, false, NULL, 7.875, 0.017857142857142856, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 5, '01004-0012', 3, false, 0.375, true, 2, 7.875, 0.017857142857142856, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 6, '01004-0021', 2, false, 0.375, true, 3, 91.87500000000001, 0.004251700680272108, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 7, '01004-0018', 1, false, 0.375, false, NULL, 165.37500000000003, 0.0008503401360544216, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '01004', 'other', 8, '01004-0019', 1, false, 0.375, false, NULL, 0, 0.0008503401360544216, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 1, '2A004-0019', 34, false, 0.36363636363636365, false, NULL, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 2, '2A004-0007', 3, false, 0.36363636363636365, true, 1, 0.36363636363636365, 0.36363636363636365, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 3, '2A004-0008', 3, false, 0.36363636363636365, false, NULL, 1.6969696969696968, 0.23863636363636362, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 4, '2A004-0013', 3, false, 0.36363636363636365, true, 2, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 5, '2A004-0001', 2, false, 0.36363636363636365, false, NULL, 9.696969696969697, 0.013636363636363636, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 6, '2A004-0020', 2, false, 0.36363636363636365, false, NULL, 76.36363636363636, 0.0053030303030303025, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 7, '2A004-0022', 2, false, 0.36363636363636365, false, NULL, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 8, '2A004-0023', 2, false, 0.36363636363636365, true, 3, 196.36363636363637, 0.0006734006734006733, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 9, '2A004-0016', 1, false, 0.36363636363636365, true, 4, 3436.363636363637, 0.00011784511784511783, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 10, '2A004-0017', 1, false, 0.36363636363636365, false, NULL, 5236.363636363638, 2.525252525252525e-05, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, '2A004', 'other', 11, '2A004-0018', 1, false, 0.36363636363636365, false, NULL, 0, 2.525252525252525e-05, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (6, 'V', 'counted', 1, 'V-0201', 2, false, 1, true, 1, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (6, 'V', 'counted', 2, 'V-0200', 1, false, 1, true, 2, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (6, 'V', 'counted', 3, 'V-0202', 1, false, 1, true, 3, 0, 0, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (7, '01004', 'other', 1, '01004-0007', 49, false, 0.42857142857142855, true, 1, 0.42857142857142855, 0.42857142857142855, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 2, '01004-0014', 17, false, 0.42857142857142855, false, NULL, 0.42857142857142855, 0.42857142857142855, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 3, '01004-0008', 3, false, 0.42857142857142855, true, 2, 3.4285714285714284, 0.09523809523809523, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 4, '01004-0011', 3, false, 0.42857142857142855, false, NULL, 6.428571428571428, 0.02857142857142857, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 5, '01004-0013', 3, false, 0.42857142857142855, false, NULL, 21.428571428571427, 0.015238095238095238, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 6, '01004-0095', 2, true, 0.42857142857142855, false, NULL, 96.42857142857142, 0.0019047619047619048, 0, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (7, '01004', 'other', 7, '01004-0096', 2, true, 0.42857142857142855, true, 3, 0, 0.0019047619047619048, 2, 0, NULL, '{"street":null}');
INSERT INTO public.units VALUES (7, '01004', 'other', 8, '01004-0006', 2, false, 0.42857142857142855, true, 4, 0.42857142857142855, 0.42857142857142855, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 9, '01004-0022', 2, false, 0.42857142857142855, false, NULL, 0.42857142857142855, 0.42857142857142855, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 10, '01004-0023', 2, false, 0.42857142857142855, false, NULL, 3.4285714285714284, 0.09523809523809523, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 11, '01004-0091', 1, true, 0.42857142857142855, false, NULL, 6.428571428571428, 0.02857142857142857, 2, 2, NULL, '{"street":null}');
INSERT INTO public.units VALUES (7, '01004', 'other', 12, '01004-0015', 1, false, 0.42857142857142855, true, 5, 21.428571428571427, 0.015238095238095238, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 13, '01004-0016', 1, false, 0.42857142857142855, true, 6, 96.42857142857142, 0.0019047619047619048, 2, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '01004', 'other', 14, '01004-0017', 1, false, 0.42857142857142855, false, NULL, 0, 0.0019047619047619048, 4, 2, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 1, '2A004-0006', 20, false, 0.4166666666666667, false, NULL, 0.4166666666666667, 0.4166666666666667, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 2, '2A004-0009', 3, false, 0.4166666666666667, true, 1, 0.4166666666666667, 0.4166666666666667, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 3, '2A004-0010', 3, false, 0.4166666666666667, true, 2, 2.916666666666667, 0.11666666666666665, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 4, '2A004-0011', 3, false, 0.4166666666666667, false, NULL, 6.25, 0.02777777777777778, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 5, '2A004-0002', 2, false, 0.4166666666666667, false, NULL, 17.499999999999996, 0.01944444444444444, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 6, '2A004-0003', 2, false, 0.4166666666666667, true, 3, 137.5, 0.0012626262626262627, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 7, '2A004-0004', 2, false, 0.4166666666666667, false, NULL, 137.5, 0.0012626262626262627, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 8, '2A004-0005', 2, false, 0.4166666666666667, false, NULL, 2117.4999999999995, 0.00016069788797061523, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 9, '2A004-0021', 2, false, 0.4166666666666667, true, 4, 3025, 5.739210284664831e-05, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 10, '2A004-0000', 1, false, 0.4166666666666667, false, NULL, 12704.999999999998, 2.6782981328435876e-05, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 11, '2A004-0014', 1, false, 0.4166666666666667, true, 5, 45375, 3.8261401897765535e-06, 0, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.units VALUES (7, '2A004', 'other', 12, '2A004-0015', 1, false, 0.4166666666666667, false, NULL, 0, 3.8261401897765535e-06, 2, 0, 'nord', '{"street":"rue de l''Été"}');
INSERT INTO public.weight_spreads VALUES (1, 1, NULL, 20, 1, 2.5, 5.5, 1.2045611038223456);
INSERT INTO public.weight_spreads VALUES (1, 2, '01004', 11, 1, 2.5, 3.3333333333333335, 1.1791639174285988);
INSERT INTO public.weight_spreads VALUES (1, 3, '2A004', 9, 1, 2.75, 5.5, 1.1924024815161043);
INSERT INTO public.weight_spreads VALUES (2, 1, NULL, 12, 2, 2.8333333333333335, 11, 1.4502517418857885);
INSERT INTO public.weight_spreads VALUES (2, 2, '01004', 7, 2, 2, 6.666666666666667, 1.3224376731301941);
INSERT INTO public.weight_spreads VALUES (2, 3, '2A004', 5, 2, 3.666666666666667, 11, 1.3646201873048907);
INSERT INTO public.weight_spreads VALUES (3, 1, NULL, 23, 0.9492014639218181, 2.3406168475756632, 6.18508395158102, 1.3162413325319104);
INSERT INTO public.weight_spreads VALUES (3, 2, '01004', 11, 0.9492014639218181, 2.293371619053417, 2.693628357535753, 1.0733593024078725);
INSERT INTO public.weight_spreads VALUES (3, 3, '2A004', 9, 1.7992971495517407, 4.123389301054773, 6.18508395158102, 1.1333149869711212);
INSERT INTO public.weight_spreads VALUES (3, 4, 'V', 3, 1, 1, 1, 1);
INSERT INTO public.weight_spreads VALUES (4, 1, NULL, 11, 2.9137489849740503, 4.446199935341753, 10.666666666665884, 1.2122471253593055);
INSERT INTO public.weight_spreads VALUES (4, 2, '01004', 6, 2.9137489849740503, 4.12382678375262, 4.446199935341753, 1.016788446642967);
INSERT INTO public.weight_spreads VALUES (4, 3, '2A004', 5, 3.555555555557071, 7.111111111111902, 10.666666666665884, 1.1157024793387553);
INSERT INTO public.weight_spreads VALUES (5, 1, NULL, 12, 1, 5.416666666666666, 11, 1.4451592225452716);
INSERT INTO public.weight_spreads VALUES (5, 2, '01004', 5, 2, 5.333333333333333, 10.666666666666666, 1.293211162015827);
INSERT INTO public.weight_spreads VALUES (5, 3, '2A004', 4, 5.5, 8.25, 11, 1.1111111111111112);
INSERT INTO public.weight_spreads VALUES (5, 4, 'V', 3, 1, 1, 2, 1.125);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.amended_addresses
    ADD CONSTRAINT amended_addresses_pkey PRIMARY KEY (run_id, municipality, address_id);
ALTER TABLE ONLY public.amendments
    ADD CONSTRAINT amendments_pkey PRIMARY KEY (run_id, municipality);
ALTER TABLE ONLY public.approvals
    ADD CONSTRAINT approvals_pkey PRIMARY KEY (approval_id);
ALTER TABLE ONLY public.approved_samples
    ADD CONSTRAINT approved_samples_pkey PRIMARY KEY (approval_id, run_id, municipality);
ALTER TABLE ONLY public.current_samples
    ADD CONSTRAINT current_samples_pkey PRIMARY KEY (year, municipality);
ALTER TABLE ONLY public.departed_addresses
    ADD CONSTRAINT departed_addresses_pkey PRIMARY KEY (departed_in, frame_id, address_id);
ALTER TABLE ONLY public.estimates
    ADD CONSTRAINT estimates_pkey PRIMARY KEY (estimation_id, line);
ALTER TABLE ONLY public.estimation_approvals
    ADD CONSTRAINT estimation_approvals_pkey PRIMARY KEY (approval_id);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_pkey PRIMARY KEY (estimation_id, run_id, municipality);
ALTER TABLE ONLY public.estimation_weights
    ADD CONSTRAINT estimation_weights_pkey PRIMARY KEY (estimation_id, address_id, year);
ALTER TABLE ONLY public.estimation_withdrawals
    ADD CONSTRAINT estimation_withdrawals_pkey PRIMARY KEY (estimation_id);
ALTER TABLE ONLY public.estimations
    ADD CONSTRAINT estimations_pkey PRIMARY KEY (estimation_id);
ALTER TABLE ONLY public.estimations
    ADD CONSTRAINT estimations_request_hash_key UNIQUE (request_hash);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (event_id);
ALTER TABLE ONLY public.frame_blocks
    ADD CONSTRAINT frame_blocks_pkey PRIMARY KEY (frame_id, first_municipality, rotation_group);
ALTER TABLE ONLY public.frame_groups
    ADD CONSTRAINT frame_groups_pkey PRIMARY KEY (frame_id, municipality, rotation_group);
ALTER TABLE ONLY public.frame_moves
    ADD CONSTRAINT frame_moves_pkey PRIMARY KEY (source, destination, frame_id);
ALTER TABLE ONLY public.frame_municipalities
    ADD CONSTRAINT frame_municipalities_pkey PRIMARY KEY (frame_id, municipality);
ALTER TABLE ONLY public.frame_withdrawals
    ADD CONSTRAINT frame_withdrawals_pkey PRIMARY KEY (frame_id);
ALTER TABLE ONLY public.frames
    ADD CONSTRAINT frames_pkey PRIMARY KEY (frame_id);
ALTER TABLE ONLY public.populations
    ADD CONSTRAINT populations_pkey PRIMARY KEY (estimation_id, municipality);
ALTER TABLE ONLY public.response_rates
    ADD CONSTRAINT response_rates_pkey PRIMARY KEY (estimation_id, municipality, year);
ALTER TABLE ONLY public.run_municipalities
    ADD CONSTRAINT run_municipalities_pkey PRIMARY KEY (run_id, municipality);
ALTER TABLE ONLY public.run_withdrawals
    ADD CONSTRAINT run_withdrawals_pkey PRIMARY KEY (run_id);
ALTER TABLE ONLY public.run_withdrawals
    ADD CONSTRAINT run_withdrawals_publication_key UNIQUE (publication);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);
ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_publication_key UNIQUE (publication);
ALTER TABLE ONLY public.set_aside_rows
    ADD CONSTRAINT set_aside_rows_pkey PRIMARY KEY (frame_id, line);
ALTER TABLE ONLY public.strata
    ADD CONSTRAINT strata_pkey PRIMARY KEY (run_id, municipality, address_type);
ALTER TABLE ONLY public.supersessions
    ADD CONSTRAINT supersessions_pkey PRIMARY KEY (superseded_run_id, municipality, run_id);
ALTER TABLE ONLY public.table_cells
    ADD CONSTRAINT table_cells_pkey PRIMARY KEY (estimation_id, line);
ALTER TABLE ONLY public.table_columns
    ADD CONSTRAINT table_columns_pkey PRIMARY KEY (estimation_id, "position");
ALTER TABLE ONLY public.units
    ADD CONSTRAINT units_pkey PRIMARY KEY (run_id, municipality, address_type, "position");
ALTER TABLE ONLY public.weight_spreads
    ADD CONSTRAINT weight_spreads_pkey PRIMARY KEY (estimation_id, line);
CREATE INDEX amended_addresses_by_unit ON public.amended_addresses USING btree (unit_run_id, municipality, address_id);
CREATE INDEX amendments_by_base ON public.amendments USING btree (base_run_id, municipality);
CREATE INDEX approved_samples_by_run ON public.approved_samples USING btree (run_id, municipality);
CREATE INDEX current_samples_by_municipality ON public.current_samples USING btree (municipality);
CREATE INDEX current_samples_by_run ON public.current_samples USING btree (run_id, municipality);
CREATE INDEX frame_addresses ON public.frame_blocks USING btree (frame_id);
CREATE INDEX frame_moves_by_destination ON public.frame_moves USING btree (destination);
CREATE INDEX regime_changes ON public.frame_municipalities USING btree (municipality, frame_id) WHERE (regime_change IS NOT NULL);
CREATE INDEX supersessions_by_run ON public.supersessions USING btree (run_id, municipality);
CREATE INDEX units_surveyed_arrivals ON public.units USING btree (address_id) WHERE (late_arrival AND selected);
ALTER TABLE ONLY public.amended_addresses
    ADD CONSTRAINT amended_addresses_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.amended_addresses
    ADD CONSTRAINT amended_addresses_unit_run_id_fkey FOREIGN KEY (unit_run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.amendments
    ADD CONSTRAINT amendments_base_run_id_fkey FOREIGN KEY (base_run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.amendments
    ADD CONSTRAINT amendments_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.approved_samples
    ADD CONSTRAINT approved_samples_approval_id_fkey FOREIGN KEY (approval_id) REFERENCES public.approvals(approval_id);
ALTER TABLE ONLY public.approved_samples
    ADD CONSTRAINT approved_samples_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.current_samples
    ADD CONSTRAINT current_samples_run_id_municipality_fkey FOREIGN KEY (run_id, municipality) REFERENCES public.run_municipalities(run_id, municipality);
ALTER TABLE ONLY public.estimates
    ADD CONSTRAINT estimates_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_approvals
    ADD CONSTRAINT estimation_approvals_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_samples
    ADD CONSTRAINT estimation_samples_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.estimation_weights
    ADD CONSTRAINT estimation_weights_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.estimation_withdrawals
    ADD CONSTRAINT estimation_withdrawals_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.frame_groups
    ADD CONSTRAINT frame_groups_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.frame_moves
    ADD CONSTRAINT frame_moves_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.frame_municipalities
    ADD CONSTRAINT frame_municipalities_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.frame_withdrawals
    ADD CONSTRAINT frame_withdrawals_frame_id_fkey FOREIGN KEY (frame_id) REFERENCES public.frames(frame_id);
ALTER TABLE ONLY public.populations
    ADD CONSTRAINT populations_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.response_rates
    ADD CONSTRAINT response_rates_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.run_municipalities
    ADD CONSTRAINT run_municipalities_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
ALTER TABLE ONLY public.run_withdrawals
    ADD CONSTRAINT run_withdrawals_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(run_id);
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
ALTER TABLE ONLY public.table_cells
    ADD CONSTRAINT table_cells_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.table_columns
    ADD CONSTRAINT table_columns_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
ALTER TABLE ONLY public.weight_spreads
    ADD CONSTRAINT weight_spreads_estimation_id_fkey FOREIGN KEY (estimation_id) REFERENCES public.estimations(estimation_id);
