--
-- PostgreSQL database dump
--

\restrict o6mxYVfxikeAZIDMTjt6A2ZvSFB3rC9bcLOXMV5OrgtZrBMHR9P4lkdiUbpBdUA

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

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

--
-- Name: apalis; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA apalis;


--
-- Name: hstore; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS hstore WITH SCHEMA public;


--
-- Name: EXTENSION hstore; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION hstore IS 'data type for storing sets of (key, value) pairs';


--
-- Name: pgcrypto; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS pgcrypto WITH SCHEMA public;


--
-- Name: EXTENSION pgcrypto; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION pgcrypto IS 'cryptographic functions';


--
-- Name: generate_ulid(); Type: FUNCTION; Schema: apalis; Owner: -
--

CREATE FUNCTION apalis.generate_ulid() RETURNS text
    LANGUAGE plpgsql
    AS $$
DECLARE
  -- Crockford's Base32
  encoding   BYTEA = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
  timestamp  BYTEA = E'\\000\\000\\000\\000\\000\\000';
  output     TEXT = '';

  unix_time  BIGINT;
  ulid       BYTEA;
  rand       BYTEA;
BEGIN
  -- 6 timestamp bytes
  unix_time = (EXTRACT(EPOCH FROM CLOCK_TIMESTAMP()) * 1000)::BIGINT;
  timestamp = SET_BYTE(timestamp, 0, (unix_time >> 40)::BIT(8)::INTEGER);
  timestamp = SET_BYTE(timestamp, 1, (unix_time >> 32)::BIT(8)::INTEGER);
  timestamp = SET_BYTE(timestamp, 2, (unix_time >> 24)::BIT(8)::INTEGER);
  timestamp = SET_BYTE(timestamp, 3, (unix_time >> 16)::BIT(8)::INTEGER);
  timestamp = SET_BYTE(timestamp, 4, (unix_time >> 8)::BIT(8)::INTEGER);
  timestamp = SET_BYTE(timestamp, 5, unix_time::BIT(8)::INTEGER);

  -- 10 entropy bytes, taken from a core gen_random_uuid(). Bytes 1-6 and 11-14
  -- of the UUID are fully random (we skip the version/variant bytes at offsets
  -- 7 and 9), preserving the full 80 bits of ULID entropy.
  rand = uuid_send(gen_random_uuid());
  ulid = timestamp || substr(rand, 1, 6) || substr(rand, 11, 4);

  -- Encode the timestamp
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 0) & 224) >> 5));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 0) & 31)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 1) & 248) >> 3));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 1) & 7) << 2) | ((GET_BYTE(ulid, 2) & 192) >> 6)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 2) & 62) >> 1));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 2) & 1) << 4) | ((GET_BYTE(ulid, 3) & 240) >> 4)));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 3) & 15) << 1) | ((GET_BYTE(ulid, 4) & 128) >> 7)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 4) & 124) >> 2));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 4) & 3) << 3) | ((GET_BYTE(ulid, 5) & 224) >> 5)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 5) & 31)));

  -- Encode the entropy
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 6) & 248) >> 3));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 6) & 7) << 2) | ((GET_BYTE(ulid, 7) & 192) >> 6)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 7) & 62) >> 1));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 7) & 1) << 4) | ((GET_BYTE(ulid, 8) & 240) >> 4)));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 8) & 15) << 1) | ((GET_BYTE(ulid, 9) & 128) >> 7)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 9) & 124) >> 2));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 9) & 3) << 3) | ((GET_BYTE(ulid, 10) & 224) >> 5)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 10) & 31)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 11) & 248) >> 3));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 11) & 7) << 2) | ((GET_BYTE(ulid, 12) & 192) >> 6)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 12) & 62) >> 1));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 12) & 1) << 4) | ((GET_BYTE(ulid, 13) & 240) >> 4)));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 13) & 15) << 1) | ((GET_BYTE(ulid, 14) & 128) >> 7)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 14) & 124) >> 2));
  output = output || CHR(GET_BYTE(encoding, ((GET_BYTE(ulid, 14) & 3) << 3) | ((GET_BYTE(ulid, 15) & 224) >> 5)));
  output = output || CHR(GET_BYTE(encoding, (GET_BYTE(ulid, 15) & 31)));

  RETURN output;
END
$$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: jobs; Type: TABLE; Schema: apalis; Owner: -
--

CREATE TABLE apalis.jobs (
    job bytea NOT NULL,
    id text NOT NULL,
    job_type text NOT NULL,
    status text DEFAULT 'Pending'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    max_attempts integer DEFAULT 25 NOT NULL,
    run_at timestamp with time zone DEFAULT now() NOT NULL,
    last_result jsonb,
    lock_at timestamp with time zone,
    lock_by text,
    done_at timestamp with time zone,
    priority integer DEFAULT 0,
    idempotency_key text,
    metadata public.hstore
);


--
-- Name: get_jobs(text, text, integer); Type: FUNCTION; Schema: apalis; Owner: -
--

CREATE FUNCTION apalis.get_jobs(worker_id text, v_job_type text, v_job_count integer DEFAULT 5) RETURNS SETOF apalis.jobs
    LANGUAGE sql
    AS $$
    WITH jobs AS (
        SELECT id
        FROM apalis.jobs
        WHERE
            (
                status = 'Pending'
                OR (
                    status = 'Failed'
                    AND attempts < max_attempts
                )
            )
            AND run_at < now()
            AND job_type = v_job_type
        ORDER BY priority DESC, run_at ASC
        LIMIT v_job_count
        FOR UPDATE SKIP LOCKED
    )
    UPDATE apalis.jobs j
    SET
        status = 'Queued',
        lock_by = worker_id,
        lock_at = now()
    FROM jobs
    WHERE j.id = jobs.id
    RETURNING j.*;
$$;


--
-- Name: notify_new_jobs(); Type: FUNCTION; Schema: apalis; Owner: -
--

CREATE FUNCTION apalis.notify_new_jobs() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    IF NEW.run_at <= now() THEN
        PERFORM pg_notify(
            'apalis::job::insert',
            json_build_object(
                'job_type', NEW.job_type,
                'id', NEW.id,
                'run_at', NEW.run_at
            )::text
        );
    END IF;
    RETURN NEW;
END;
$$;


--
-- Name: push_job(text, json, text, timestamp with time zone, integer, integer); Type: FUNCTION; Schema: apalis; Owner: -
--

CREATE FUNCTION apalis.push_job(job_type text, job json DEFAULT NULL::json, status text DEFAULT 'Pending'::text, run_at timestamp with time zone DEFAULT now(), max_attempts integer DEFAULT 25, priority integer DEFAULT 0) RETURNS apalis.jobs
    LANGUAGE plpgsql
    AS $$

        DECLARE
            v_job_row apalis.jobs;
            v_job_id text;

        BEGIN
        IF job_type is not NULL and length(job_type) > 512 THEN raise exception 'Job_type is too long (max length: 512).' USING errcode = 'APAJT';
        END IF;

        IF max_attempts < 1 THEN raise exception 'Job maximum attempts must be at least 1.' USING errcode = 'APAMA';
        end IF;

        SELECT
            apalis.generate_ulid() INTO v_job_id;
        INSERT INTO
            apalis.jobs
        VALUES
            (
                job,
                v_job_id,
                job_type,
                status,
                0,
                max_attempts,
                run_at,
                NULL,
                NULL,
                NULL,
                NULL,
                priority
            )
            returning * INTO v_job_row;
            RETURN v_job_row;
END;
$$;


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: apalis; Owner: -
--

CREATE TABLE apalis._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: workers; Type: TABLE; Schema: apalis; Owner: -
--

CREATE TABLE apalis.workers (
    id text NOT NULL,
    worker_type text NOT NULL,
    storage_name text NOT NULL,
    layers text DEFAULT ''::text NOT NULL,
    last_seen timestamp with time zone DEFAULT now() NOT NULL,
    started_at timestamp with time zone
);


--
-- Name: _sqlx_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: audit_events; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.audit_events (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    time_ms bigint NOT NULL,
    actor text NOT NULL,
    action text NOT NULL,
    resource text NOT NULL,
    detail text NOT NULL
);


--
-- Name: audit_events_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.audit_events ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.audit_events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: datasets; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.datasets (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    last_number bigint DEFAULT 0 NOT NULL
);


--
-- Name: datasets_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.datasets ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.datasets_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: members; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.members (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    principal text NOT NULL,
    role bigint NOT NULL
);


--
-- Name: members_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.members ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.members_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: result_blocks; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.result_blocks (
    run_id bigint NOT NULL,
    sequence bigint NOT NULL,
    table_name text NOT NULL,
    first_row bigint NOT NULL,
    row_count bigint NOT NULL,
    content bytea NOT NULL
);


--
-- Name: result_tables; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.result_tables (
    run_id bigint NOT NULL,
    name text NOT NULL,
    row_count bigint NOT NULL,
    columns bytea NOT NULL
);


--
-- Name: revision_parts; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.revision_parts (
    revision_id bigint NOT NULL,
    part bigint NOT NULL,
    content bytea NOT NULL
);


--
-- Name: revisions; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.revisions (
    id bigint NOT NULL,
    dataset_id bigint NOT NULL,
    number bigint NOT NULL,
    sha256 text NOT NULL,
    summary bytea NOT NULL,
    create_ms bigint NOT NULL
);


--
-- Name: revisions_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.revisions ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.revisions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: run_sources; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.run_sources (
    run_id bigint NOT NULL,
    "position" bigint NOT NULL,
    source_id bigint NOT NULL
);


--
-- Name: runs; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.runs (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    number bigint NOT NULL,
    request_id text,
    request_sha256 text NOT NULL,
    spec bytea NOT NULL,
    network_revision_id bigint NOT NULL,
    profiles_revision_id bigint,
    scenario text NOT NULL,
    engine_version text NOT NULL,
    transient bigint NOT NULL,
    state bigint DEFAULT 1 NOT NULL,
    error_code bigint DEFAULT 0 NOT NULL,
    error_message text DEFAULT ''::text NOT NULL,
    last_block bigint DEFAULT 0 NOT NULL,
    creator text NOT NULL,
    create_ms bigint NOT NULL,
    end_ms bigint,
    charging_year text,
    publish_ms bigint
);


--
-- Name: runs_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.runs ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.runs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: scenarios; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.scenarios (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    spec bytea NOT NULL,
    network_revision_id bigint NOT NULL,
    profiles_revision_id bigint,
    etag text NOT NULL,
    create_ms bigint NOT NULL,
    update_ms bigint NOT NULL
);


--
-- Name: scenarios_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.scenarios ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.scenarios_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: schedules; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.schedules (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    name text NOT NULL,
    cron text NOT NULL,
    time_zone text NOT NULL,
    scenario_id bigint NOT NULL,
    next_ms bigint,
    last_run_number bigint,
    last_error text DEFAULT ''::text NOT NULL,
    create_ms bigint NOT NULL
);


--
-- Name: schedules_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.schedules ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.schedules_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: settings; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.settings (
    name text NOT NULL,
    value text NOT NULL
);


--
-- Name: shards; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.shards (
    run_id bigint NOT NULL,
    stage bigint NOT NULL,
    shard bigint NOT NULL,
    done bigint DEFAULT 0 NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    last_error text DEFAULT ''::text NOT NULL,
    done_cases bigint DEFAULT 0 NOT NULL,
    fallbacks bigint DEFAULT 0 NOT NULL,
    notices bytea,
    output bytea
);


--
-- Name: stages; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.stages (
    run_id bigint NOT NULL,
    stage bigint NOT NULL,
    name text NOT NULL,
    shard_count bigint NOT NULL,
    case_count bigint NOT NULL,
    needs text NOT NULL
);


--
-- Name: tokens; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.tokens (
    id bigint NOT NULL,
    workspace_id bigint NOT NULL,
    name text NOT NULL,
    sha256 text NOT NULL,
    role bigint NOT NULL,
    create_ms bigint NOT NULL,
    expire_ms bigint NOT NULL,
    revoke_ms bigint
);


--
-- Name: tokens_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.tokens ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.tokens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: workspaces; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.workspaces (
    id bigint NOT NULL,
    name text NOT NULL,
    last_run_number bigint DEFAULT 0 NOT NULL,
    create_ms bigint NOT NULL
);


--
-- Name: workspaces_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.workspaces ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.workspaces_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: apalis; Owner: -
--

INSERT INTO apalis._sqlx_migrations VALUES (20220530084123, 'jobs workers', '2026-12-19 20:14:59.481089+00', true, '\xd0839c6f57a379769dc27ccd581feb3d2709239c8f138e05271c9e3c760c4517a78a4d8912ab3d63b074b28d15ec74e9', 54366398);
INSERT INTO apalis._sqlx_migrations VALUES (20220709210445, 'add job fn', '2026-12-19 20:14:59.539385+00', true, '\x14f906e53a627f1b27996e74e8e69dbc29ee70519e7af4f0032a27c75ed706a34af8bafecc8f8572855f314cbc5a7ba9', 3979573);
INSERT INTO apalis._sqlx_migrations VALUES (20230330210841, 'replace add job fn', '2026-12-19 20:14:59.545267+00', true, '\xd9b6e57e6de60db1647e2447cf36bf0eafbec266f1d482bd196affc97617efbc4c07bad826706c7b3a0b3960cf9f727b', 26145862);
INSERT INTO apalis._sqlx_migrations VALUES (20230408110421, 'drop old push job', '2026-12-19 20:14:59.579245+00', true, '\x3656a91fe9c652ca23df775a601409a9252357f47088d6bcf2025fda2dd67e50c99ad94d1d2ca569c91c343189c58e33', 4107124);
INSERT INTO apalis._sqlx_migrations VALUES (20230408234928, 'add get jobs fn ', '2026-12-19 20:14:59.588413+00', true, '\x176c3acaf1097ff45da76d4c746af766640027b6721a056b3fc3fcc4ab8192344920b4415e8dae46f5136ee223ed5f6b', 2900709);
INSERT INTO apalis._sqlx_migrations VALUES (20240225141841, 'replace add job fn remove jid', '2026-12-19 20:14:59.595334+00', true, '\xc53560b7a312915d696ed6c7e18bda478d9bf1278c4d59e3c53b47c45d8a903f089c728a5ff2e131cd5b629cdfe7d4cb', 7876133);
INSERT INTO apalis._sqlx_migrations VALUES (20250210092135, 'include failed in get jobs', '2026-12-19 20:14:59.607318+00', true, '\x810786bd8f1007bf523bec8ed9de0a9ae789e634e5434a1a5cc9c1b766bd758b4d37912ef390dcf95e8de23910eeef55', 4024030);
INSERT INTO apalis._sqlx_migrations VALUES (20250223193249, 'fix get jobs conditional', '2026-12-19 20:14:59.615308+00', true, '\xcfda3f3d62b4122b6321af0e45ba162fd3ad5d07f95e4eefe858600551167e31454ebd57d45b62e880336fcfef3ef2a7', 3994039);
INSERT INTO apalis._sqlx_migrations VALUES (20250307001101, 'add job priority', '2026-12-19 20:14:59.623371+00', true, '\xb5d318f2da5e909d66db190f58b76ae52f6808733d2a88d180555430d28518fee783fb0ff1e1c37ed1dc79627abd9694', 3928007);
INSERT INTO apalis._sqlx_migrations VALUES (20250404160441, 'cleanup old push jobs fn', '2026-12-19 20:14:59.635298+00', true, '\x962242ef0971de54905cafbdefe26a3c1f32c1c52ef13b6937c2920445b1ce97cd2dcf7db9c293becc95dc55412e7a15', 4080990);
INSERT INTO apalis._sqlx_migrations VALUES (20250722071207, 'improve notify', '2026-12-19 20:14:59.643355+00', true, '\xb3a1f712f8fbdfe38004134d8f55e49857b764f3277f38dd9d13299d5e0afbc895005b62fa0355b8a0d8595a38be6db7', 2056624);
INSERT INTO apalis._sqlx_migrations VALUES (20251018164839, 'update result', '2026-12-19 20:14:59.647279+00', true, '\xe4e3d1efc77746e4db164b49017c90785613b35520da84f9a5a3f8981d60420d9dec3c94af9e8632ab711ffac7c1e199', 56190101);
INSERT INTO apalis._sqlx_migrations VALUES (20251018164912, 'add metadata', '2026-12-19 20:14:59.707389+00', true, '\x803a4510201392a36e20ef81c9b05230ffa734a292c875f87ea65bc73944642b1d260a38741c4bdb88c0096338c152c0', 3993220);
INSERT INTO apalis._sqlx_migrations VALUES (20251018165007, 'move to bytes', '2026-12-19 20:14:59.714128+00', true, '\xdcbb8181c56cc4b9511ddc940f81f5bb9420436d0f4edf1bc9978011324e6b8d5437c50830b8651e2168608d04977272', 61128240);
INSERT INTO apalis._sqlx_migrations VALUES (20251018165033, 'add started at', '2026-12-19 20:14:59.77942+00', true, '\x21b1264f3881a4cf4fb209ff2cc75c21946441691745d7cbc9ab1dd812a1e1c08648e47ea8b4de060784da581dab2246', 3983694);
INSERT INTO apalis._sqlx_migrations VALUES (20251018165056, 'queue jobs', '2026-12-19 20:14:59.788456+00', true, '\xdd02b7e9c23a7da0f71bff73b469c51b7305d1830e7f4bd6de083c11315e8492801e242755d9981381760a5ace6d8fe7', 2838113);
INSERT INTO apalis._sqlx_migrations VALUES (20251018165121, 'notify run at', '2026-12-19 20:14:59.795327+00', true, '\xa99e6c60687ec15c1bf8132763db63a0d9d18e1ee814527254fc95ee733e65bdf2f0ae64ca86cae0d1f232654d189fda', 3967433);
INSERT INTO apalis._sqlx_migrations VALUES (20251225090252, 'include primary keys', '2026-12-19 20:14:59.803338+00', true, '\xfd9f16bd772c5682ecb3f6b0a21efed5581a85316770ab8d620b38346e9319ae239ef784e8eb46735d6be735e7b3b5be', 12025353);
INSERT INTO apalis._sqlx_migrations VALUES (20260508093314, 'idempotency key', '2026-12-19 20:14:59.819342+00', true, '\xf2686534e1abbba2fcde715c1ca724e7937a4e1f49d6a9a462ed4f1c2e8b83518f4f78868a111d6451afba770207c2d0', 5089235);
INSERT INTO apalis._sqlx_migrations VALUES (20260605000000, 'confine generate ulid to apalis', '2026-12-19 20:14:59.825105+00', true, '\xc56dbd61156387934579af19b51ba95bd0cbe203f9528f0cd619c191730788858eca89044a7aa0622d308b9a3028e2c5', 3309354);
INSERT INTO apalis._sqlx_migrations VALUES (20260824233636, 'streamline indices', '2026-12-19 20:14:59.828798+00', true, '\x09c57f5bd9cce210564e8b12da0520289290ad729ef4205cdd55bd2a60ac85f889df8c23b20a4a01d959f0c8b5775a6d', 8950277);
INSERT INTO apalis._sqlx_migrations VALUES (20260826101335, 'metadata hstore', '2026-12-19 20:14:59.838498+00', true, '\xcc38c9e6fd38157b443f6dd584e322405d49dedfd3a60867604102078a99320f97279e6c244cb87f84152ab9be7d41be', 47146694);
INSERT INTO apalis._sqlx_migrations VALUES (20260902075949, 'remove pl in get jobs', '2026-12-19 20:14:59.891343+00', true, '\x0dc0483d69bf530508d451bec9346f7d14be68c37308b130910462d130cab0827eb2825d20072105c83ae3a66ed82c6b', 4004245);


--
-- Data for Name: jobs; Type: TABLE DATA; Schema: apalis; Owner: -
--



--
-- Data for Name: workers; Type: TABLE DATA; Schema: apalis; Owner: -
--

INSERT INTO apalis.workers VALUES ('01MA7Z31AH8MG9QZG2P1N539SC', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:14:59+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z31AG04BRTG9FJER4SBQT', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:14:59+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z31Y0PFFARQ2V712TFK8A', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:00+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z31Y6S8S9F4M5DKGDHZ4V', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:00+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z32H50VTNJ9EKSEB7Q5XS', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:01+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z32H4GA48M0D9QHH8TA5Q', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:01+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z33F1816YGZP2N3YN2A61', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:02+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z33F07Q6VWF1NES4E1EPS', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:02+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z33ZGBTP982DDJ5PAF7FC', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:02+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z33Z55ZXTBMRN8ZQ5RVKR', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:02+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z34G8XKB10PZ0V4RGQ5TP', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:03+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z34GG0E76WT6GNX27B9HC', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:03+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z351CGDVRHAR5DS0WJQN4', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:03+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z351DTZGHTTKS4VR7EA76', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:03+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z377HK0QF92VR4X0Y6400', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z377HRAXVT71B4N0R692E', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37EJ275BV2J2Z9APNZ5M', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37EJTACDG0H6HYA04V5T', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37N859W4HZVQR3N12H8P', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37NAFTF38PZV19P5CEDQ', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37W376476XBBDHQM1TPG', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z37W3MZ8X0TCG4QSVDR09', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z3825PX2X89H7N21K92BG', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z3829BCXE4T5TR4JBZXPK', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:06+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z388A1V05QCXAMYCQ8X4G', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:07+00', NULL);
INSERT INTO apalis.workers VALUES ('01MA7Z388AW3MJQXC48P5DXMZ3', 'shards/0.1.0', 'PgStorage', 'tower::limit::concurrency::service::ConcurrencyLimit<apalis_core::worker::lifecycle::LifecycleService<apalis_core::task::task_fn::TaskFn<headroom_store::queue::<impl headroom_store::Store>::consume_until_error::{{closure}}, headroom_store::queue::Job, ()>>>', '2026-12-19 20:15:07+00', NULL);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public._sqlx_migrations VALUES (1, 'initial', '2026-12-19 20:14:59.201663+00', true, '\x857a1ce5cd8fbd0c5eeb2a81551f1554708e8e1f3bda39fb103b0ac9856e7c2fcba8a09fbffc62dceb7bef97c4c1c1b2', 253546462);


--
-- Data for Name: audit_events; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (1, 1, 1797711299984, 'local:unnamed', 'upload', 'networks/market-town/revisions/1', '7828ac12c2ca2bfa142520773dda2f873aeb791bb377599c81c1d2bf6e313ce3');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (2, 1, 1797711300044, 'local:unnamed', 'create', 'runs/1', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (3, 1, 1797711300626, 'local:unnamed', 'upload', 'networks/stale-batch/revisions/1', '073154291f3be3394ea683582d1e2b97a0730f8fb07461c793771208cb9917b8');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (4, 1, 1797711300666, 'local:unnamed', 'create', 'runs/2', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (5, 1, 1797711301204, 'local:unnamed', 'upload', 'networks/starter/revisions/1', 'c484a0f433423b844161e391e7a0933b529f67f2f142d6add02c938a6ece0f11');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (6, 1, 1797711301282, 'local:unnamed', 'create', 'runs/3', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (7, 1, 1797711301722, 'local:unnamed', 'upload', 'networks/starter/revisions/2', 'c7433c3d2ec367114bba534070802067756155329b4cfddfa9af54313587b7b0');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (8, 1, 1797711301864, 'local:unnamed', 'upload', 'profiles/week/revisions/1', '1cb1d29c76bf5bc17c4ffa8eec99466c3bf047e92a40041f39321ef6ae72e3a8');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (9, 1, 1797711302001, 'local:unnamed', 'create', 'scenarios/next-year', '01MA7Z33BE6ZK81PW5M1RKATMB');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (10, 1, 1797711302239, 'local:unnamed', 'create', 'runs/4', 'workspaces/default/scenarios/next-year');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (11, 1, 1797711302814, 'local:unnamed', 'create', 'runs/5', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (12, 1, 1797711303059, 'local:unnamed', 'publish', 'runs/5', '2027/28');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (13, 1, 1797711303224, 'local:unnamed', 'upload', 'networks/offpeak-message/revisions/1', '1cff020389fe5a17c039b14c0870c4835dca409c02ed2a69b8ad7269c9f782b6');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (14, 1, 1797711303307, 'local:unnamed', 'create', 'runs/6', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (15, 1, 1797711303504, 'local:unnamed', 'create', 'schedules/annual', '0 2 1 12 * Europe/London');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (16, 2, 1797711303607, 'local:unnamed', 'create', '', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (17, 2, 1797711303753, 'local:unnamed', 'upload', 'networks/three-bus/revisions/1', 'c7433c3d2ec367114bba534070802067756155329b4cfddfa9af54313587b7b0');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (18, 2, 1797711303853, 'local:unnamed', 'create', 'runs/1', '');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (19, 1, 1797711304184, 'local:unnamed', 'set_member', '', 'group:pricing: analyst');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (20, 1, 1797711304304, 'local:unnamed', 'create', 'tokens/billing', 'viewer');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (21, 1, 1797711304428, 'local:unnamed', 'create', 'tokens/retired', 'admin');
INSERT INTO public.audit_events OVERRIDING SYSTEM VALUE VALUES (22, 1, 1797711304535, 'local:unnamed', 'revoke', 'tokens/retired', '');


--
-- Data for Name: datasets; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (1, 1, 'networks', 'market-town', 1);
INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (2, 1, 'networks', 'stale-batch', 1);
INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (3, 1, 'networks', 'starter', 2);
INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (5, 1, 'profiles', 'week', 1);
INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (6, 1, 'networks', 'offpeak-message', 1);
INSERT INTO public.datasets OVERRIDING SYSTEM VALUE VALUES (7, 2, 'networks', 'three-bus', 1);


--
-- Data for Name: members; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.members OVERRIDING SYSTEM VALUE VALUES (1, 1, 'group:pricing', 2);


--
-- Data for Name: result_blocks; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.result_blocks VALUES (1, 1, 'outages', 0, 32, '\x0a076f757461676573120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f1001222e0a040a024c310a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c320a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c330a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254310a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254320a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254330a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254340a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c340a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c350a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254350a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254360a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c360a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c370a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c380a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b22300a040a0254370a0a0a0869736c616e6465640a091100000000000022400a0911000000000000f03f0a060a047065616b22300a040a024c390a0a0a0869736c616e6465640a091100000000000000000a0911000000000000f03f0a060a047065616b22310a040a024c310a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c320a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c330a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254310a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254320a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254330a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254340a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c340a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c350a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254350a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a0254360a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c360a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c370a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22310a040a024c380a080a06736f6c7665640a091100000000000000000a091100000000000000000a090a076f66667065616b22330a040a0254370a0a0a0869736c616e6465640a0911cecccccccccc0c400a0911000000000000f03f0a090a076f66667065616b22330a040a024c390a0a0a0869736c616e6465640a091100000000000000000a0911000000000000f03f0a090a076f66667065616b');
INSERT INTO public.result_blocks VALUES (1, 2, 'branches', 0, 16, '\x0a086272616e63686573120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c746572100112150a116c617267655f6368616e67655f726f7773100212190a106f66667065616b5f666c6f775f6d766110021a034d5641121f0a166f66667065616b5f776f7273745f666c6f775f6d766110021a034d564112180a146f66667065616b5f776f7273745f6f75746167651001121b0a176f66667065616b5f73656375726974795f666163746f721002121b0a126f66667065616b5f726174696e675f6d766110021a034d564112290a1e6f66667065616b5f79656172735f746f5f7265696e666f7263656d656e7410021a05796561727312120a0e6f66667065616b5f66696c7465721001121d0a196f66667065616b5f6c617267655f6368616e67655f726f7773100212180a087265636f7665727910021a0a6d6f6e65792f7965617212130a0f7265636f766572795f666163746f721002121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f707269636564100122bd010a040a024c310a0911206fb2f0d2de41400a091101241b44867251400a040a024c320a091158601142123eff3f0a091100000000000059400a0911d3f1b209fb1242400a000a091100000000000000000a091140f30109872715400a091123ac97f802cf2c400a040a024c390a09119422d71e0bca05400a091100000000000059400a0911a3edd7ca675768400a000a091100000000000000000a0911787e8275cc8c0f410a0911000000000000f03f0a091141d6d8d98a6f18410a0022bd010a040a024c320a0911b2e9e110185040400a09111ae4e5ffad7951400a040a024c310a09113c79dbd3e02301400a091100000000000059400a0911011dedbd63fe41400a000a091100000000000000000a0911f2cb893c82d817400a0911ea350b8db80f26400a040a024c310a0911cc46cb6d029bfd3f0a091100000000000059400a0911dc2c4bb992b16b400a000a091100000000000000000a0911ae13f6d2fd0115410a0911000000000000f03f0a091181393b915c4a20410a0022bd010a040a024c330a09113230c145e47a27400a0911722978eb563e46400a040a024c320a0911e18b437c95500e400a091100000000008051400a091115f0081f2cc746400a000a091100000000000000000a09115df792963a5316400a0911e85d423dd9f125400a040a024c320a0911e55ae32e6b74ff3f0a091100000000008051400a0911ba7f1e3f924767400a000a091100000000000000000a09114cf6588274f6f5400a0911000000000000f03f0a091181393b915c4a10410a0022bd010a040a0254310a0911b4cd8134017728400a09114884d242d0f338400a040a0254320a09117016f4f69f5100400a091100000000008046400a091114d05145bea14d400a000a091100000000000000000a09116aea24be5ce307400a0911b37b600394521d400a040a024c390a0911d9e37f10d2a303400a091100000000008046400a09118f81d002b4cb66400a000a091100000000000000000a091183f0043545aaca400a0911000000000000f03f0a091148e1aa0adb87f7400a0022bd010a040a0254320a0911b4cd8134017728400a09114884d242d0f338400a040a0254310a09117016f4f69f5100400a091100000000008046400a091114d05145bea14d400a000a091100000000000000000a09116aea24be5ce307400a0911b37b600394521d400a040a024c390a0911d9e37f10d2a303400a091100000000008046400a09118f81d002b4cb66400a000a091100000000000000000a091183f0043545aaca400a0911000000000000f03f0a091148e1aa0adb87f7400a0022bd010a040a0254330a09117a63b8aa3e2836400a09114d0adddeeeb146400a040a0254340a0911cbd2ee2c6d6300400a09110000000000004e400a091185a5d4125a0b3c400a000a091100000000000000000a09110870f3ff23f115400a0911448c5652a31626400a040a0254340a0911f4ba08cb571b00400a09110000000000004e400a0911846763cad54265400a000a091100000000000000000a0911009052273b85fd400a0911a3a27dfa6a6eed3f0a09112cb562479a26fb400a0022bd010a040a0254340a09117a63b8aa3e2836400a09114d0adddeeeb146400a040a0254330a0911cbd2ee2c6d6300400a09110000000000004e400a091185a5d4125a0b3c400a000a091100000000000000000a09110870f3ff23f115400a0911448c5652a31626400a040a0254330a0911f4ba08cb571b00400a09110000000000004e400a0911846763cad54265400a000a091100000000000000000a0911009052273b85fd400a0911a3a27dfa6a6eed3f0a09112cb562479a26fb400a0022bd010a040a024c340a09114722a93b514724400a0911898e8047806434400a040a024c350a0911227576ba061700400a09110000000000003a400a0911c7c1814cee6938400a000a091100000000000000000a09115fe6143233ef0f400a09114c36596f7fff1f400a040a024c350a0911cb1719682a0800400a09110000000000003a400a091100402fd2709d5d400a000a091100000000000000000a091112b480b52df203410a09119ccae3493c3be73f0a09111d9fbee5f9f5fc400a0022bd010a040a024c350a09114722a93b514724400a0911898e8047806434400a040a024c340a0911227576ba061700400a09110000000000003a400a0911c7c1814cee6938400a000a091100000000000000000a09115fe6143233ef0f400a09112a33596f7fff1f400a040a024c340a0911391619682a0800400a09110000000000003a400a091176422fd2709d5d400a000a091100000000000000000a091112b480b52df203410a09119ccae3493c3be73f0a09111d9fbee5f9f5fc400a0022bd010a040a0254350a09118b85b7b71a2c24400a091164fd8b0f8cab34400a040a0254360a0911d566075d156500400a091100000000000038400a09110c916dddad052e400a000a091100000000000000000a0911b94d370b49df0f400a091119917af6e90e20400a040a0254360a09114880ea89651f00400a091100000000000038400a091100a1d4d2d6825b400a000a091100000000000000000a0911452fc19a542afe400a0911aff0a97739f6d83f0a091148e1aa0adb87e7400a0022bd010a040a0254360a09118b85b7b71a2c24400a091164fd8b0f8cab34400a040a0254350a0911d566075d156500400a091100000000000038400a09110c916dddad052e400a000a091100000000000000000a0911b94d370b49df0f400a091119917af6e90e20400a040a0254350a09114880ea89651f00400a091100000000000038400a091100a1d4d2d6825b400a000a091100000000000000000a0911452fc19a542afe400a0911aff0a97739f6d83f0a091148e1aa0adb87e7400a0022bd010a040a024c360a09114a37c132eaca32400a09116ee54ade1f663a400a040a024c370a0911303b195dd979f63f0a091100000000000042400a0911356e1725a62c3f400a000a091100000000000000000a091101fbd4b3b12b12400a09116a6b689df3881e400a040a024c380a091197a03d4922e3fa3f0a091100000000000042400a09119f7d62d3c87b63400a000a091100000000000000000a091113faa734a9f1e2400a0911000000000000f03f0a091156f74e6c7bb8e5400a0022bd010a040a024c370a09118f93ca3718621d400a0911a7a3d3bd421c3c400a040a024c360a091197fe34db259d0e400a091100000000000042400a09113824ec5d87dc38400a000a091100000000000000000a09111f991e0719f2f63f0a091151857682488d12400a040a024c360a09116762273d56df09400a091100000000000042400a09113d3aba9e4ebe69400a000a091100000000000000000a091114b5869fa53bfb400a0911be9079315565e73f0a0911640df3cd1be9f3400a0022d3010a040a024c380a0911e7c8aaf1d767e53f0a09118e6064c7f09c33400a040a024c360a0911bd3d0c7ff8513d400a091100000000000039400a0911ec7b094fa36338400a160a146869676820736563757269747920666163746f720a091100000000000000000a0911681abaa610440b400a091110b12584bcb01e400a040a024c360a09114f15ad6a710202400a091100000000000039400a091168ceda148dad5d400a000a091100000000000000000a09118e15acc7dc0cb3400a0911000000000000f03f0a09110f891a8459c5ee400a0022bd010a040a0254370a0911c21f0e812e2723400a091162100b12243823400a040a024c360a0911543d10d72a0ef03f0a09110000000000002e400a09119f4ce0b4106046400a000a091100000000000000000a0911caf762b86e160e400a0911b613213221180e400a040a024c360a091170bfa10be700f03f0a09110000000000002e400a09110378ab8f326061400a000a091100000000000000000a091106900e2c8249c9400a0911000000000000f03f0a091112f90bbd6260e1400a0022b5010a040a024c390a09110700000000002c400a09110700000000002c400a000a0911000000000000f03f0a091100000000000036400a09115fe998e549b646400a000a091100000000000000000a0911f2ffffffffff31400a0911f2ffffffffff31400a000a0911000000000000f03f0a091100000000000036400a09118bda6c24d02a34400a000a091100000000000000000a091106301014611104410a091134321f460f0ae23f0a09114fec7c3b2ba0f6400a00');
INSERT INTO public.result_blocks VALUES (1, 3, 'charges', 0, 13, '\x0a076368617267657312070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b564122530a050a034753500a080a0664656d616e640a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022580a0a0a084e4f5254483133320a080a0664656d616e640a0911bb40d745089915400a0911d838c9df249215400a0911928c1f38988d7b3f0a091100000000000000000a091100000000000000000a0911000000000000000022580a0a0a08534f5554483133320a080a0664656d616e640a0911019ed05e6faa27400a0911ce41f03477a627400a09119297e1024fc17f3f0a091100000000000000000a091100000000000000000a0911000000000000000022570a090a074e4f52544833330a080a0664656d616e640a09118b0fe2353c821a400a091146075761a3e2f03f0a0911b94d8c5d934916400a091100000000000000000a091179cd470a1b1bd0400a09115ce27210f8c4b94022570a090a07534f55544833330a080a0664656d616e640a09117ec764cd335931400a09110f896dfa9d0914400a091175ca929d98ad28400a091100000000000000000a0911ce2ed6f20f0ed1400a0911187e231eb349bb4022560a080a06544f574e33330a080a0664656d616e640a0911d696bd04252b32400a0911d54fc0d3c70e29400a0911b1bb756b048f16400a091100000000000000000a091100000000000000000a0911000000000000000022560a080a06544f574e31310a080a0664656d616e640a0911a746d90c43f237400a09114acc9203147a13400a09119693f40bbe1333400a091100000000000000000a0911ad01a6960251d3400a09117bcf3c2404e8be4022580a0a0a0845535441544533330a080a0664656d616e640a09114a852f25c23a36400a09110d38fcc06cf722400a091183d26289177e29400a091100000000000000000a0911e3ed1a9f6a87d2400a091105e3f76477a5bd4022590a0b0a0956494c4c41474533330a080a0664656d616e640a09112ed6ab94564c37400a0911bdb9ea2d622125400a09119ef26cfb4a7729400a091100000000000000000a091100000000000000000a09110000000000000000225d0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a09113a2bf3a3992335c00a0911d4af17970f9522c00a09119da6ceb023b227c00a09116091b91b93cb433d0a0911000000000070a7400a0911000000000040bf4022590a0b0a0956494c4c41474531310a080a0664656d616e640a09113372a77dcfa23a400a091158cf9015bb33f63f0a09113e654ecc933f39400a091100000000000000000a09114344de9d4031c2400a0911386d30969a1bad4022540a060a0448494c4c0a080a0664656d616e640a0911b2f49fa2062719400a09116fb096f380f4ef3f0a0911a51e2d84762815400a091100000000000000000a091100000000000000000a0911000000000000000022580a060a0448494c4c0a0c0a0a67656e65726174696f6e0a0911ca91aad0075c16c00a091169b1548f53d1ebbf0a09119efbbf5edde112c00a0911de51e82b299814400a0911000000000058cb400a0911000000000094d140');
INSERT INTO public.result_blocks VALUES (1, 4, 'rates', 0, 13, '\x0a05726174657312070a03627573100112080a046b696e64100112130a08736f6c655f75736510031a05702f64617912170a08636170616369747910031a09702f6b56412f646179121a0a0b67625f636170616369747910031a09702f6b56412f646179121c0a1167656e65726174696f6e5f63726564697410031a05702f6b5768121e0a1367625f73757065725f7265645f696d706f727410031a05702f6b5768121e0a1367625f73757065725f7265645f6578706f727410031a05702f6b5768223d0a050a034753500a080a0664656d616e640a061a04302e30300a061a04302e30300a061a04302e30300a000a071a05302e3030300a071a05302e30303022430a0a0a084e4f5254483133320a080a0664656d616e640a061a04302e30300a061a04312e34380a061a04312e34380a000a071a05302e3030340a081a062d332e36303022430a0a0a08534f5554483133320a080a0664656d616e640a061a04302e30300a061a04332e32340a061a04332e32340a000a071a05302e3030350a081a062d372e38383922420a090a074e4f52544833330a080a0664656d616e640a061a04302e30300a061a04312e38320a061a04302e32390a000a071a05332e3832390a081a062d342e34313822430a090a07534f55544833330a080a0664656d616e640a061a04302e30300a061a04342e37350a061a04312e33370a000a071a05382e3435310a091a072d31312e35363622420a080a06544f574e33330a080a0664656d616e640a061a04302e30300a061a04342e39380a061a04332e34330a000a071a05332e3736300a091a072d31322e31313222430a080a06544f574e31310a080a0664656d616e640a061a04302e30300a061a04362e35360a061a04312e33330a000a081a0631332e3234300a091a072d31352e39363422440a0a0a0845535441544533330a080a0664656d616e640a061a04302e30300a061a04362e30390a061a04322e36300a000a071a05382e3935370a091a072d31342e38323022450a0b0a0956494c4c41474533330a080a0664656d616e640a061a04302e30300a061a04362e33380a061a04322e38390a000a071a05382e3438390a091a072d31352e35333222450a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a061a04302e30300a061a04302e30300a000a091a072d31342e3039330a000a091a072d31342e30393322460a0b0a0956494c4c41474531310a080a0664656d616e640a061a04302e30300a061a04372e33300a061a04302e33380a000a081a0631372e3432300a091a072d31372e373537223f0a060a0448494c4c0a080a0664656d616e640a061a04302e30300a061a04312e37320a061a04302e32370a000a071a05332e3532360a081a062d342e313932223e0a060a0448494c4c0a0c0a0a67656e65726174696f6e0a061a04302e30300a061a04312e34310a000a081a062d332e3732370a000a081a062d332e373237');
INSERT INTO public.result_blocks VALUES (1, 5, 'tariffs', 0, 13, '\x0a077461726966667312070a03627573100112080a046b696e641001120d0a0473697a6510021a036b5641121a0a0674617269666610031a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410031a0a6d6f6e65792f79656172121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172223e0a050a034753500a080a0664656d616e640a091100000000000000000a0d1a0b302e3030303030303030300a061a04302e30300a0911000000000000000022430a0a0a084e4f5254483133320a080a0664656d616e640a091100000000000000000a0d1a0b352e3339393434353632310a061a04302e30300a0911bb40d7450899154022440a0a0a08534f5554483133320a080a0664656d616e640a091100000000000000000a0e1a0c31312e3833323838303933380a061a04302e30300a0911019ed05e6faa274022470a090a074e4f52544833330a080a0664656d616e640a091179cd470a1b1bd0400a0d1a0b362e3632373138323831300a0b1a093130393239382e33300a09118b0fe2353c821a4022480a090a07534f55544833330a080a0664656d616e640a0911ce2ed6f20f0ed1400a0e1a0c31372e3334383434363639310a0b1a093330323937372e36300a09117ec764cd3359314022420a080a06544f574e33330a080a0664656d616e640a091100000000000000000a0e1a0c31382e3136383533333630380a061a04302e30300a0911d696bd04252b324022470a080a06544f574e31310a080a0664656d616e640a0911ad01a6960251d3400a0e1a0c32332e3934363333353630350a0b1a093437333635392e34390a0911a746d90c43f2374022490a0a0a0845535441544533330a080a0664656d616e640a0911e3ed1a9f6a87d2400a0e1a0c32322e3232393532343932320a0b1a093432313737352e35380a09114a852f25c23a364022450a0b0a0956494c4c41474533330a080a0664656d616e640a091100000000000000000a0e1a0c32332e3239383139363131370a061a04302e30300a09112ed6ab94564c374022480a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a0911000000000040bf400a0d1a0b302e3030303030303030300a061a04302e30300a09116091b91b93cb433d224a0a0b0a0956494c4c41474531310a080a0664656d616e640a09114344de9d4031c2400a0e1a0c32362e3633353937383535390a0b1a093234383130302e39350a09113372a77dcfa23a40223f0a060a0448494c4c0a080a0664656d616e640a091100000000000000000a0d1a0b362e3238383131313234390a061a04302e30300a0911b2f49fa20627194022470a060a0448494c4c0a0c0a0a67656e65726174696f6e0a0911000000000094d1400a0d1a0b352e3134383539343535370a0a1a0839323637342e37300a0911de51e82b29981440');
INSERT INTO public.result_blocks VALUES (4, 4, 'summary', 0, 1, '\x0a0773756d6d617279120a0a06666967757265100112090a0576616c7565100212080a04756e6974100122300a150a13696e766573746d656e745f64656665727265640a0911d0f13e5b18a1a6400a0c0a0a6d6f6e65792f79656172');
INSERT INTO public.result_blocks VALUES (2, 1, 'outages', 0, 152, '\x0a076f757461676573120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f100122300a040a02494e0a0a0a0869736c616e6465640a091111ae47e17a1416400a091100000000000053400a060a047065616b22300a040a0246410a0a0a0869736c616e6465640a0911353333333333f33f0a091100000000000039400a060a047065616b22310a050a035341310a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341320a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341330a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341340a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341350a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341360a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341370a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341380a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22310a050a035341390a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131300a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131310a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131320a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131330a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131340a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131350a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131360a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131370a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131380a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534131390a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534132300a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534132310a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534132320a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534132330a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22320a060a04534132340a0a0a0869736c616e6465640a09119a9999999999a93f0a0911000000000000f03f0a060a047065616b22300a040a0246420a0a0a0869736c616e6465640a0911bb1e85eb51b8fe3f0a091100000000000039400a060a047065616b22310a050a035342310a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342320a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342330a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342340a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342350a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342360a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342370a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342380a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22310a050a035342390a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231300a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231310a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231320a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231330a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231340a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231350a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231360a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231370a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231380a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534231390a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534232300a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534232310a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534232320a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534232330a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22320a060a04534232340a0a0a0869736c616e6465640a09117b14ae47e17ab43f0a0911000000000000f03f0a060a047065616b22300a040a0246430a0a0a0869736c616e6465640a091135333333333303400a091100000000000039400a060a047065616b22310a050a035343310a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343320a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343330a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343340a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343350a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343360a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343370a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343380a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22310a050a035343390a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331300a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331310a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331320a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331330a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331340a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331350a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331360a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331370a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331380a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534331390a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534332300a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534332310a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534332320a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534332330a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22320a060a04534332340a0a0a0869736c616e6465640a09119a9999999999b93f0a0911000000000000f03f0a060a047065616b22330a040a02494e0a0a0a0869736c616e6465640a0911478b6ce7fba901400a091100000000000053400a090a076f66667065616b22330a040a0246410a0a0a0869736c616e6465640a0911be1e85eb51b8de3f0a091100000000000039400a090a076f66667065616b22340a050a035341310a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341320a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341330a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341340a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341350a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341360a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341370a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341380a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22340a050a035341390a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131300a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131310a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131320a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131330a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131340a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131350a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131360a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131370a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131380a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534131390a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534132300a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534132310a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534132320a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534132330a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534132340a0a0a0869736c616e6465640a09117c14ae47e17a943f0a0911000000000000f03f0a090a076f66667065616b22330a040a0246420a0a0a0869736c616e6465640a0911fe7e6abc7493e83f0a091100000000000039400a090a076f66667065616b22340a050a035342310a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342320a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342330a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342340a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342350a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342360a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342370a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342380a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22340a050a035342390a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231300a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231310a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231320a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231330a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231340a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231350a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231360a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231370a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231380a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534231390a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534232300a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534232310a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534232320a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534232330a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534232340a0a0a0869736c616e6465640a0911fca9f1d24d62a03f0a0911000000000000f03f0a090a076f66667065616b22330a040a0246430a0a0a0869736c616e6465640a0911be1e85eb51b8ee3f0a091100000000000039400a090a076f66667065616b22340a050a035343310a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343320a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343330a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343340a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343350a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343360a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343370a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343380a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22340a050a035343390a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331300a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331310a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331320a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331330a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331340a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331350a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331360a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331370a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331380a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534331390a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534332300a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534332310a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534332320a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534332330a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b22350a060a04534332340a0a0a0869736c616e6465640a09117c14ae47e17aa43f0a0911000000000000f03f0a090a076f66667065616b');
INSERT INTO public.result_blocks VALUES (2, 2, 'branches', 0, 76, '\x0a086272616e63686573120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c746572100112150a116c617267655f6368616e67655f726f7773100212190a106f66667065616b5f666c6f775f6d766110021a034d5641121f0a166f66667065616b5f776f7273745f666c6f775f6d766110021a034d564112180a146f66667065616b5f776f7273745f6f75746167651001121b0a176f66667065616b5f73656375726974795f666163746f721002121b0a126f66667065616b5f726174696e675f6d766110021a034d564112290a1e6f66667065616b5f79656172735f746f5f7265696e666f7263656d656e7410021a05796561727312120a0e6f66667065616b5f66696c7465721001121d0a196f66667065616b5f6c617267655f6368616e67655f726f7773100212180a087265636f7665727910021a0a6d6f6e65792f7965617212130a0f7265636f766572795f666163746f721002121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f707269636564100122b5010a040a02494e0a0911338b644a7b1416400a0911338b644a7b1416400a000a0911000000000000f03f0a091100000000000034400a091193e7bfc2182c60400a000a091100000000000000000a0911e1dfe0f4fba901400a0911e1dfe0f4fba901400a000a0911000000000000f03f0a091100000000000034400a091152ae2b3addae6b400a000a091100000000000000000a0911817ef6bd43c031400a0911000000000000f03f0a09111d9fbee5f9f5cc400a0022bf010a040a0246410a0911c2ed9d353333f33f0a0911c2ed9d353333f33f0a000a0911000000000000f03f0a091100000000000024400a091137a26714b6a26a400a000a091100000000000000000a09118c8323ec51b8de3f0a09118c8323ec51b8de3f0a000a0911000000000000f03f0a091100000000000024400a0911b8a0752dbd1273400a0a0a086c6f7720666c6f770a091100000000000000000a091180f70e80fbaaa43f0a0911000000000000f03f0a09111d9fbee5f9f5bc400a0022ca010a050a035341310a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911bf297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341320a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911be297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341330a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341340a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341350a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341360a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341370a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341380a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035341390a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534131300a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534131310a091105f099999999a93f0a091105f099999999a93f0a000a0911000000000000f03f0a0911000000000000d03f0a091188a0f0dce83764400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a09116020ae47e17a943f0a000a0911000000000000f03f0a0911000000000000d03f0a091162542022adba6f400a0a0a086c6f7720666c6f770a091100000000000000000a0911da297aaba8cd2a400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131320a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131330a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131340a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131350a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131360a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131370a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131380a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534131390a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091191be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534132300a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091190be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534132310a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a09118fbe80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534132320a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091190be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534132330a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a09118fbe80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022d7010a060a04534132340a091105f099999999a93f0a09117a2bee1c3333c33f0a060a04534231360a0911546529e4ffff07400a0911000000000000d03f0a0911c138771e35ab49400a0a0a086c6f7720666c6f770a091100000000000000000a09116020ae47e17a943f0a0911f3109a9b51b8ae3f0a060a04534231370a09114d4f90c1ffff07400a0911000000000000d03f0a0911e899e99e91ed61400a0a0a086c6f7720666c6f770a091100000000000000000a091190be80ea8c7b77400a0911000000000000f03f0a0911184c65512e2b87400a0022b5010a040a0246420a0911d3736bf551b8fe3f0a0911d3736bf551b8fe3f0a000a0911000000000000f03f0a091100000000000024400a091105349d2731bb64400a000a091100000000000000000a0911d2e3aebd7493e83f0a0911d2e3aebd7493e83f0a000a0911000000000000f03f0a091100000000000024400a0911eea819b8fa1e70400a000a091100000000000000000a09118bd9c0d8ac86eb3f0a0911000000000000f03f0a09111d9fbee5f9f5bc400a0022ca010a050a035342310a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ac04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342320a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119804a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342330a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119704a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342340a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119804a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342350a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119704a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342360a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119804a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342370a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342380a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ac04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035342390a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231300a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231310a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231320a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231330a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231340a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231350a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911ab04a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534231360a0911b5c7ae47e17ab43f0a0911c1fc27d0f47ab43f0a060a04534231380a091171b19e420f00f03f0a0911000000000000d03f0a09118f22b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911e5b1ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534231370a09117dc8ae47e17ab43f0a09117dc8ae47e17ab43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b6f13ae5c7a05c400a0a0a086c6f7720666c6f770a091100000000000000000a091117c1f1d24d62a03f0a091117c1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a09114c66cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a09119704a86e4d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534231380a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534231390a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534232300a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534232310a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534232320a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534232330a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022d1010a060a04534232340a09117dc8ae47e17ab43f0a091188fd27d0f47ab43f0a060a04534231360a091170b19e420f00f03f0a0911000000000000d03f0a09119a21b6eeafa05c400a0a0a086c6f7720666c6f770a091100000000000000000a0911dfc1f1d24d62a03f0a0911dfc1f1d24d62a03f0a000a0911000000000000f03f0a0911000000000000d03f0a0911b265cd3728d369400a0a0a086c6f7720666c6f770a091100000000000000000a0911b3b3ca947d4e51400a0911000000000000f03f0a0911184c65512e2b87400a0022b5010a040a0246430a09110f23de3c333303400a09110f23de3c333303400a000a0911000000000000f03f0a091100000000000024400a0911b4e7e77791ed61400a000a091100000000000000000a091108b4feed51b8ee3f0a091108b4feed51b8ee3f0a000a0911000000000000f03f0a091100000000000024400a091142b567c255706d400a000a091100000000000000000a0911ee27049889cc0d400a0911000000000000f03f0a09111d9fbee5f9f5bc400a0022ca010a050a035343310a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343320a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343330a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343340a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343350a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343360a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343370a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343380a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b22df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022ca010a050a035343390a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331300a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331310a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331320a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331330a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331340a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331350a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331360a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331370a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331380a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534331390a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534332300a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534332310a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534332320a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534332330a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a0022cb010a060a04534332340a091178f99a999999b93f0a091178f99a999999b93f0a000a0911000000000000f03f0a0911000000000000d03f0a091123c85d8a880557400a0a0a086c6f7720666c6f770a091100000000000000000a09116241ae47e17aa43f0a09116241ae47e17aa43f0a000a0911000000000000f03f0a0911000000000000d03f0a0911ef055f8a880567400a0a0a086c6f7720666c6f770a091100000000000000000a0911b32df301005f65400a0911000000000000f03f0a0911184c65512e2b87400a00');
INSERT INTO public.result_blocks VALUES (2, 3, 'charges', 0, 77, '\x0a076368617267657312070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b564122540a060a04475249440a080a0664656d616e640a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022530a050a034241520a080a0664656d616e640a0911ef6c5ab7ee576a3f0a0911ef6c5ab7ee576a3f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022510a030a01410a080a0664656d616e640a0911180b389b7d9e6a3f0a0911180b389b7d9e6a3f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022520a040a0241310a080a0664656d616e640a09114f30c82bb35cd13f0a09114f30c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241320a080a0664656d616e640a09114f30c82bb35cd13f0a09114f30c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241330a080a0664656d616e640a09116130c82bb35cd13f0a09116130c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241340a080a0664656d616e640a09116130c82bb35cd13f0a09116130c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241350a080a0664656d616e640a09116130c82bb35cd13f0a09116130c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241360a080a0664656d616e640a09116130c82bb35cd13f0a09116130c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241370a080a0664656d616e640a09116130c82bb35cd13f0a09116130c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241380a080a0664656d616e640a09116230c82bb35cd13f0a09116230c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022520a040a0241390a080a0664656d616e640a09116230c82bb35cd13f0a09116230c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131300a080a0664656d616e640a09116230c82bb35cd13f0a09116230c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131310a080a0664656d616e640a09116230c82bb35cd13f0a09116230c82bb35cd13f0a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131320a080a0664656d616e640a09111f2af6a91c121e400a09111f2af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131330a080a0664656d616e640a0911202af6a91c121e400a0911202af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131340a080a0664656d616e640a0911202af6a91c121e400a0911202af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131350a080a0664656d616e640a0911212af6a91c121e400a0911212af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131360a080a0664656d616e640a0911212af6a91c121e400a0911212af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131370a080a0664656d616e640a0911202af6a91c121e400a0911202af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131380a080a0664656d616e640a0911202af6a91c121e400a0911202af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034131390a080a0664656d616e640a0911212af6a91c121e400a0911212af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034132300a080a0664656d616e640a0911212af6a91c121e400a0911212af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034132310a080a0664656d616e640a0911212af6a91c121e400a0911212af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034132320a080a0664656d616e640a0911222af6a91c121e400a0911222af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034132330a080a0664656d616e640a0911222af6a91c121e400a0911222af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022530a050a034132340a080a0664656d616e640a0911232af6a91c121e400a0911232af6a91c121e400a091100000000000000000a091100000000000000000a091100000000000049400a0911010000000000344022510a030a01420a080a0664656d616e640a09119ebee3e781036e3f0a09119ebee3e781036e3f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022520a040a0242310a080a0664656d616e640a0911672661667fceeb3f0a0911672661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242320a080a0664656d616e640a0911422661667fceeb3f0a0911422661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242330a080a0664656d616e640a0911432661667fceeb3f0a0911432661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242340a080a0664656d616e640a0911432661667fceeb3f0a0911432661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242350a080a0664656d616e640a0911442661667fceeb3f0a0911442661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242360a080a0664656d616e640a0911442661667fceeb3f0a0911442661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242370a080a0664656d616e640a0911682661667fceeb3f0a0911682661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242380a080a0664656d616e640a0911692661667fceeb3f0a0911692661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022520a040a0242390a080a0664656d616e640a0911692661667fceeb3f0a0911692661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231300a080a0664656d616e640a0911692661667fceeb3f0a0911692661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231310a080a0664656d616e640a0911692661667fceeb3f0a0911692661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231320a080a0664656d616e640a09116a2661667fceeb3f0a09116a2661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231330a080a0664656d616e640a09116a2661667fceeb3f0a09116a2661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231340a080a0664656d616e640a09116a2661667fceeb3f0a09116a2661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231350a080a0664656d616e640a09116a2661667fceeb3f0a09116a2661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231360a080a0664656d616e640a0911923b3270ccceeb3f0a0911923b3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231370a080a0664656d616e640a0911492661667fceeb3f0a0911492661667fceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231380a080a0664656d616e640a0911763e3270ccceeb3f0a0911763e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034231390a080a0664656d616e640a0911763e3270ccceeb3f0a0911763e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034232300a080a0664656d616e640a0911773e3270ccceeb3f0a0911773e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034232310a080a0664656d616e640a0911773e3270ccceeb3f0a0911773e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034232320a080a0664656d616e640a0911783e3270ccceeb3f0a0911783e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034232330a080a0664656d616e640a0911783e3270ccceeb3f0a0911783e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022530a050a034232340a080a0664656d616e640a0911793e3270ccceeb3f0a0911793e3270ccceeb3f0a091100000000000000000a091100000000000000000a091100000000000054400a0911000000000000404022510a030a01430a080a0664656d616e640a0911778a07116687733f0a0911778a07116687733f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000000022520a040a0243310a080a0664656d616e640a09114aae6eb0686efb3f0a09114aae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243320a080a0664656d616e640a09114aae6eb0686efb3f0a09114aae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243330a080a0664656d616e640a09114aae6eb0686efb3f0a09114aae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243340a080a0664656d616e640a091131ae6eb0686efb3f0a091131ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243350a080a0664656d616e640a091131ae6eb0686efb3f0a091131ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243360a080a0664656d616e640a091131ae6eb0686efb3f0a091131ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243370a080a0664656d616e640a091131ae6eb0686efb3f0a091131ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243380a080a0664656d616e640a091132ae6eb0686efb3f0a091132ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022520a040a0243390a080a0664656d616e640a091132ae6eb0686efb3f0a091132ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331300a080a0664656d616e640a091132ae6eb0686efb3f0a091132ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331310a080a0664656d616e640a091133ae6eb0686efb3f0a091133ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331320a080a0664656d616e640a09114dae6eb0686efb3f0a09114dae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331330a080a0664656d616e640a09114dae6eb0686efb3f0a09114dae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331340a080a0664656d616e640a09114dae6eb0686efb3f0a09114dae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331350a080a0664656d616e640a091134ae6eb0686efb3f0a091134ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331360a080a0664656d616e640a091134ae6eb0686efb3f0a091134ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331370a080a0664656d616e640a091134ae6eb0686efb3f0a091134ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331380a080a0664656d616e640a091134ae6eb0686efb3f0a091134ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034331390a080a0664656d616e640a091135ae6eb0686efb3f0a091135ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034332300a080a0664656d616e640a091135ae6eb0686efb3f0a091135ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034332310a080a0664656d616e640a091135ae6eb0686efb3f0a091135ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034332320a080a0664656d616e640a091135ae6eb0686efb3f0a091135ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034332330a080a0664656d616e640a091150ae6eb0686efb3f0a091150ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a0911010000000000444022530a050a034332340a080a0664656d616e640a091150ae6eb0686efb3f0a091150ae6eb0686efb3f0a091100000000000000000a091100000000000000000a091100000000000059400a09110100000000004440');
INSERT INTO public.result_blocks VALUES (3, 1, 'outages', 0, 9, '\x0a076f757461676573120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f1001222e0a040a024c310a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c320a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254310a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254320a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c330a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a024c340a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254330a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b222e0a040a0254340a080a06736f6c7665640a091100000000000000000a091100000000000000000a060a047065616b22300a040a024c350a0a0a0869736c616e6465640a091100000000000000000a0911000000000000f03f0a060a047065616b');
INSERT INTO public.result_blocks VALUES (3, 2, 'charges', 0, 7, '\x0a076368617267657312070a03627573100112080a046b696e641001121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564122270a050a034753500a080a0664656d616e640a091100000000000000000a09110000000000000000222a0a080a064253503133320a080a0664656d616e640a09115376a6d2333038400a0911000000000000000022290a070a0542535033330a080a0664656d616e640a0911023870c8abd945400a0911ad01a6960251e340222a0a080a06544f574e33330a080a0664656d616e640a0911fe9a9355fdcb49400a09110000000000000000222a0a080a06544f574e31310a080a0664656d616e640a09118e43d73cf0ad4e400a0911ce2ed6f20f0ed14022280a060a044641524d0a080a0664656d616e640a0911712ed0fa658c45400a09110000000000000000222c0a060a044641524d0a0c0a0a67656e65726174696f6e0a09116b30d70904dd43c00a0911000000000040af40');
INSERT INTO public.result_blocks VALUES (3, 3, 'branches', 0, 9, '\x0a086272616e63686573120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c7465721001121e0a0a646973746f7274696f6e10021a0e6d6f6e65792f6b56412f79656172121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f707269636564100122540a040a024c310a0911c317109d6c773b400a0911ea95e021d99f4b400a040a024c320a0911ec09bb4c8c1700400a091100000000008051400a0911faed3d6570c837400a000a000a09119a9955cdd1691d410a0022540a040a024c320a0911c317109d6c773b400a0911ea95e021d99f4b400a040a024c310a0911ec09bb4c8c1700400a091100000000008051400a0911faed3d6570c837400a000a000a09119a9955cdd1691d410a0022540a040a0254310a09119f17109d6c773b400a09114c385fb3ba514c400a040a0254320a09118f53d1322b7f00400a09110000000000004e400a0911ba093ba4622d17400a000a000a09113acb06a93a57f9400a0022540a040a0254320a09119f17109d6c773b400a09114c385fb3ba514c400a040a0254310a09118f53d1322b7f00400a09110000000000004e400a0911ba093ba4622d17400a000a000a09113acb06a93a57f9400a0022540a040a024c330a0911f3bb2394a3e721400a09116d69dfc9c11732400a040a024c340a09117baed3b6ff2a00400a091100000000000038400a0911b95528391f653c400a000a000a09111d9fbee5f9f5ec400a0022540a040a024c340a0911f3bb2394a3e721400a09116d69dfc9c11732400a040a024c330a09117baed3b6ff2a00400a091100000000000038400a0911b95528391f653c400a000a000a09111d9fbee5f9f5ec400a0022540a040a0254330a0911cabf65f9c0bb21400a091195dee25a511232400a040a0254340a0911c423073d1a4e00400a091100000000000037400a091142957347633c38400a000a000a091148e1aa0adb87e7400a0022540a040a0254340a0911cabf65f9c0bb21400a091195dee25a511232400a040a0254330a0911c423073d1a4e00400a091100000000000037400a091142957347633c38400a000a000a091148e1aa0adb87e7400a0022500a040a024c350a091104000000000010400a091104000000000010400a000a0911000000000000f03f0a091100000000000034400a0911edcaf0dce83764400a000a000a09114fec7c3b2ba0f6400a00');
INSERT INTO public.result_blocks VALUES (4, 1, 'charges', 0, 13, '\x0a076368617267657312070a03627573100112080a046b696e641001121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b5641120d0a097065616b5f74696d65100122290a050a034753500a080a0664656d616e640a091100000000000000000a091100000000000000000a00222e0a0a0a084e4f5254483133320a080a0664656d616e640a09115d0eef84fb13bb3f0a091100000000000000000a00222e0a0a0a08534f5554483133320a080a0664656d616e640a0911a430a935cf59b83f0a091100000000000000000a0022430a090a074e4f52544833330a080a0664656d616e640a0911a9e73efb9ebcc13f0a091178cd470a1b1bd0400a160a14323032352d30312d31335431383a33303a30305a22430a090a07534f55544833330a080a0664656d616e640a0911d7f507a8271cc13f0a09114f288be7586bd2400a160a14323032352d30312d31335431383a33303a30305a222c0a080a06544f574e33330a080a0664656d616e640a09112fe8774bcc75c53f0a091100000000000000000a0022420a080a06544f574e31310a080a0664656d616e640a09111ac1bac1169bc83f0a09111d0091a10022cd400a160a14323032352d30312d31355431373a33303a30305a22440a0a0a0845535441544533330a080a0664656d616e640a0911c8fccdb39ebad43f0a09113db98dcae302d4400a160a14323032352d30312d31355431313a30303a30305a222f0a0b0a0956494c4c41474533330a080a0664656d616e640a09118293aeecaf7acf3f0a091100000000000000000a0022490a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a0911ef70e567264ccdbf0a0911000000000070a7400a160a14323032352d30312d31385431323a30303a30305a22450a0b0a0956494c4c41474531310a080a0664656d616e640a09118dc2e5c48f2ef43f0a09116b3e07b9524fc1400a160a14323032352d30312d31335431383a33303a30305a222a0a060a0448494c4c0a080a0664656d616e640a09117a791cff99b5fdbf0a091100000000000000000a0022440a060a0448494c4c0a0c0a0a67656e65726174696f6e0a0911dd71d48e297600400a0911000000000058cb400a160a14323032352d30312d31365431333a33303a30305a');
INSERT INTO public.result_blocks VALUES (4, 2, 'classes', 0, 7, '\x0a07636c617373657312070a03627573100112090a05636c6173731001120f0a077065616b5f6d7710021a024d5712080a04636c6366100212190a05707269636510021a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410021a0a6d6f6e65792f7965617222430a090a074e4f52544833330a0a0a08646f6d65737469630a0911ffffffffffff2f400a0911000000000000f03f0a0911a9e73efb9ebcc13f0a0911eea53841abdaa14022430a090a07534f55544833330a0a0a08646f6d65737469630a09115c8fc2f5285c32400a0911000000000000f03f0a0911d7f507a8271cc13f0a09113712b2f877b2a34022440a080a06544f574e31310a0c0a0a636f6d6d65726369616c0a091100000000000022400a0911b41685fa406be13f0a09111ac1bac1169bc83f0a0911ed44d6b6aa8c8e4022420a080a06544f574e31310a0a0a08646f6d65737469630a091100000000000024400a0911308519e0274eee3f0a09111ac1bac1169bc83f0a09110a9b8a6c0e879d4022460a0a0a0845535441544533330a0c0a0a696e647573747269616c0a0911713d0ad7a37033400a0911000000000000f03f0a0911c8fccdb39ebad43f0a0911e53cafd204edb94022470a0b0a0956494c4c41474531310a0c0a0a636f6d6d65726369616c0a091148e17a14ae4701400a09112ae0910d9c02de3f0a09118dc2e5c48f2ef43f0a0911755b739406a3944022450a0b0a0956494c4c41474531310a0a0a08646f6d65737469630a09113e0ad7a3703d1e400a0911000000000000f03f0a09118dc2e5c48f2ef43f0a09114134862c2641c340');
INSERT INTO public.result_blocks VALUES (4, 3, 'contributions', 0, 50, '\x0a0d636f6e747269627574696f6e7312070a03627573100112080a046b696e641001120a0a066272616e6368100112170a13636f6e747269627574696f6e5f666163746f72100222260a090a074e4f52544833330a080a0664656d616e640a040a024c310a0911000000000000f03f22260a090a074e4f52544833330a080a0664656d616e640a040a024c320a0911000000000000f03f22260a090a074e4f52544833330a080a0664656d616e640a040a024c330a0911693df30fecd8e03f22260a090a074e4f52544833330a080a0664656d616e640a040a0254310a0911000000000000f03f22260a090a074e4f52544833330a080a0664656d616e640a040a0254320a0911000000000000f03f22260a090a07534f55544833330a080a0664656d616e640a040a024c310a0911000000000000f03f22260a090a07534f55544833330a080a0664656d616e640a040a024c320a0911000000000000f03f22260a090a07534f55544833330a080a0664656d616e640a040a024c330a0911693df30fecd8e03f22260a090a07534f55544833330a080a0664656d616e640a040a0254330a0911bcea6f896991ef3f22260a090a07534f55544833330a080a0664656d616e640a040a0254340a0911bcea6f896991ef3f22250a080a06544f574e31310a080a0664656d616e640a040a024c310a09111dd800d9e1aaef3f22250a080a06544f574e31310a080a0664656d616e640a040a024c320a09111dd800d9e1aaef3f22250a080a06544f574e31310a080a0664656d616e640a040a024c330a0911c7b9872028fce93f22250a080a06544f574e31310a080a0664656d616e640a040a0254310a09111dd800d9e1aaef3f22250a080a06544f574e31310a080a0664656d616e640a040a0254320a09111dd800d9e1aaef3f22250a080a06544f574e31310a080a0664656d616e640a040a024c340a0911000000000000f03f22250a080a06544f574e31310a080a0664656d616e640a040a024c350a0911000000000000f03f22250a080a06544f574e31310a080a0664656d616e640a040a0254350a0911000000000000f03f22250a080a06544f574e31310a080a0664656d616e640a040a0254360a0911000000000000f03f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c310a091141f4d39a44c1e43f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c320a091141f4d39a44c1e43f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c330a0911e7e2d296f598ed3f22270a0a0a0845535441544533330a080a0664656d616e640a040a0254330a0911c191a221feb8e53f22270a0a0a0845535441544533330a080a0664656d616e640a040a0254340a0911c191a221feb8e53f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c360a0911000000000000f03f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c370a091122bb7d1758cae63f22270a0a0a0845535441544533330a080a0664656d616e640a040a024c380a0911c7a97c1309a2ef3f222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c310a09110000000000000000222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c320a09110000000000000000222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c330a0911f3d24d621058c93f222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a0254330a09110000000000000000222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a0254340a09110000000000000000222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c360a09111f85eb51b81ed53f222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c370a09110000000000000000222c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a040a024c380a091153b81e85eb51e83f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c310a0911000000000000f03f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c320a0911000000000000f03f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c330a091160940590f997e43f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a0254330a0911ef78e563f9d0ef3f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a0254340a0911ef78e563f9d0ef3f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c360a09119175ffdfcdfee33f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c370a09117dc66e291c1def3f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a024c380a0911c582149307cbe33f22280a0b0a0956494c4c41474531310a080a0664656d616e640a040a0254370a0911000000000000f03f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a024c310a0911b81e85eb51b8be3f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a024c320a0911b81e85eb51b8be3f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a024c330a0911000000000000f03f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a0254310a0911b81e85eb51b8be3f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a0254320a0911b81e85eb51b8be3f22270a060a0448494c4c0a0c0a0a67656e65726174696f6e0a040a024c390a0911000000000000f03f');
INSERT INTO public.result_blocks VALUES (4, 5, 'branches', 0, 16, '\x0a086272616e63686573120a0a066272616e6368100112160a0d7065616b5f666c6f775f6d766110021a034d5641120d0a097065616b5f74696d65100112130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273121b0a127265666572656e63655f666c6f775f6d766110021a034d564112230a13696e766573746d656e745f646566657272656410021a0a6d6f6e65792f79656172121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f707269636564100122620a040a024c310a091195c659b67d6b43400a160a14323032352d30312d31335431383a33303a30305a0a091100000000000059400a0911ad6900f8dac257400a09112261c56643c142400a0911cc9a41f5275d62c00a091141d6d8d98a6f18410a0022620a040a024c320a0911c7cb4854e2b840400a160a14323032352d30312d31335431383a33303a30305a0a091100000000000059400a09110978d6a7d1845b400a091177e8cd19c06841400a0911fcf2e2479fb85a400a091181393b915c4a20410a0022620a040a024c330a0911624f61d32fd029400a160a14323032352d30312d31375430393a30303a30305a0a091100000000008051400a091169bc1b936c3d65400a0911f3dcb55ff8f62a400a091122561075ca4cf13f0a091181393b915c4a10410a0022620a040a0254310a0911aeefff3b18462e400a160a14323032352d30312d31335431383a33303a30305a0a091100000000008046400a0911ab832946c75f5b400a0911eaa01682737728400a09112dc89cc3f19948c00a091148e1aa0adb87f7400a0022620a040a0254320a0911aeefff3b18462e400a160a14323032352d30312d31335431383a33303a30305a0a091100000000008046400a0911ab832946c75f5b400a0911eaa01682737728400a09112dc89cc3f19948c00a091148e1aa0adb87f7400a0022620a040a0254330a091149a3b44dff4135400a160a14323032352d30312d31375431383a30303a30305a0a09110000000000004e400a0911a72455a9eb115a400a0911d209b9ff342138400a09110a4535f906b461400a09112cb562479a26fb400a0022620a040a0254340a091149a3b44dff4135400a160a14323032352d30312d31375431383a30303a30305a0a09110000000000004e400a0911a72455a9eb115a400a0911d209b9ff342138400a09110a4535f906b461400a09112cb562479a26fb400a0022620a040a024c340a0911f33378047e5d1e400a160a14323032352d30312d31355431373a33303a30305a0a09110000000000003a400a091188fdbe0f54ee5e400a0911170a33127a4724400a0911885936328cfc66400a09111d9fbee5f9f5fc400a0022620a040a024c350a0911f33378047e5d1e400a160a14323032352d30312d31355431373a33303a30305a0a09110000000000003a400a091188fdbe0f54ee5e400a0911170a33127a4724400a0911885936328cfc66400a09111d9fbee5f9f5fc400a0022620a040a0254350a091159e062f8aa3f1e400a160a14323032352d30312d31355431373a33303a30305a0a091100000000000038400a0911346eef0239045d400a09111eea0a153b2c24400a09114221bcfcafc95e400a091148e1aa0adb87e7400a0022620a040a0254360a091159e062f8aa3f1e400a160a14323032352d30312d31355431373a33303a30305a0a091100000000000038400a0911346eef0239045d400a09111eea0a153b2c24400a09114221bcfcafc95e400a091148e1aa0adb87e7400a0022620a040a024c360a09115fd6591b261033400a160a14323032352d30312d31355431313a30303a30305a0a091100000000000042400a09116415971b6bf24f400a09116e498359af7234400a0911503f458dbe7f77400a091156f74e6c7bb8e5400a0022620a040a024c370a091171bbeba883701e400a160a14323032352d30312d31355431373a33303a30305a0a091100000000000042400a0911ab64e99eda8563400a0911dd8ec243882b20400a091198f3e7acdc7af33f0a0911640df3cd1be9f3400a0022620a040a024c380a0911d35d41da744c02400a160a14323032352d30312d31365431303a33303a30305a0a091100000000000039400a091194f15e9cf70a6e400a0911c9f8774c3186e43f0a091185adaf5d16007cbf0a09110f891a8459c5ee400a0022620a040a0254370a0911a2c41aa68a2f22400a160a14323032352d30312d31335431383a33303a30305a0a09110000000000002e400a0911466283d92a2749400a09110a74cbb6e0be24400a0911d5125b85757d9b400a091112f90bbd6260e1400a0022620a040a024c390a09110700000000002c400a160a14323032352d30312d31365431333a33303a30305a0a091100000000000036400a09115fe998e549b646400a0911faffffffffff2b400a0911000000000000cabd0a09114fec7c3b2ba0f6400a00');
INSERT INTO public.result_blocks VALUES (5, 1, 'charges', 0, 13, '\x0a076368617267657312070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b5641120d0a0972756e5f636f756e741002225e0a050a034753500a080a0664656d616e640a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22630a0a0a084e4f5254483133320a080a0664656d616e640a0911bb40d745089915400a0911d838c9df249215400a0911928c1f38988d7b3f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22630a0a0a08534f5554483133320a080a0664656d616e640a0911019ed05e6faa27400a0911ce41f03477a627400a09119297e1024fc17f3f0a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22620a090a074e4f52544833330a080a0664656d616e640a09118b0fe2353c821a400a091146075761a3e2f03f0a0911b94d8c5d934916400a091100000000000000000a091179cd470a1b1bd0400a09115ce27210f8c4b9400a0911000000000000f03f22620a090a07534f55544833330a080a0664656d616e640a09117ec764cd335931400a09110f896dfa9d0914400a091175ca929d98ad28400a091100000000000000000a0911ce2ed6f20f0ed1400a0911187e231eb349bb400a0911000000000000f03f22610a080a06544f574e33330a080a0664656d616e640a0911d696bd04252b32400a0911d54fc0d3c70e29400a0911b1bb756b048f16400a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22610a080a06544f574e31310a080a0664656d616e640a0911a746d90c43f237400a09114acc9203147a13400a09119693f40bbe1333400a091100000000000000000a0911ad01a6960251d3400a09117bcf3c2404e8be400a0911000000000000f03f22630a0a0a0845535441544533330a080a0664656d616e640a09114a852f25c23a36400a09110d38fcc06cf722400a091183d26289177e29400a091100000000000000000a0911e3ed1a9f6a87d2400a091105e3f76477a5bd400a0911000000000000f03f22640a0b0a0956494c4c41474533330a080a0664656d616e640a09112ed6ab94564c37400a0911bdb9ea2d622125400a09119ef26cfb4a7729400a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22680a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a09113a2bf3a3992335c00a0911d4af17970f9522c00a09119da6ceb023b227c00a09116091b91b93cb433d0a0911000000000070a7400a0911000000000040bf400a0911000000000000f03f22640a0b0a0956494c4c41474531310a080a0664656d616e640a09113372a77dcfa23a400a091158cf9015bb33f63f0a09113e654ecc933f39400a091100000000000000000a09114344de9d4031c2400a0911386d30969a1bad400a0911000000000000f03f225f0a060a0448494c4c0a080a0664656d616e640a0911b2f49fa2062719400a09116fb096f380f4ef3f0a0911a51e2d84762815400a091100000000000000000a091100000000000000000a091100000000000000000a0911000000000000f03f22630a060a0448494c4c0a0c0a0a67656e65726174696f6e0a0911ca91aad0075c16c00a091169b1548f53d1ebbf0a09119efbbf5edde112c00a0911de51e82b299814400a0911000000000058cb400a0911000000000094d1400a0911000000000000f03f');
INSERT INTO public.result_blocks VALUES (5, 2, 'rates', 0, 13, '\x0a05726174657312070a03627573100112080a046b696e64100112130a08736f6c655f75736510031a05702f64617912170a08636170616369747910031a09702f6b56412f646179121a0a0b67625f636170616369747910031a09702f6b56412f64617922290a050a034753500a080a0664656d616e640a061a04302e30300a061a04322e31360a061a04302e3030222e0a0a0a084e4f5254483133320a080a0664656d616e640a061a04302e30300a061a04332e36340a061a04312e3438222e0a0a0a08534f5554483133320a080a0664656d616e640a061a04302e30300a061a04352e34300a061a04332e3234222d0a090a074e4f52544833330a080a0664656d616e640a061a04302e30300a061a04332e39380a061a04302e3239222d0a090a07534f55544833330a080a0664656d616e640a061a04302e30300a061a04362e39310a061a04312e3337222c0a080a06544f574e33330a080a0664656d616e640a061a04302e30300a061a04372e31340a061a04332e3433222c0a080a06544f574e31310a080a0664656d616e640a061a04302e30300a061a04382e37320a061a04312e3333222e0a0a0a0845535441544533330a080a0664656d616e640a061a04302e30300a061a04382e32350a061a04322e3630222f0a0b0a0956494c4c41474533330a080a0664656d616e640a061a04302e30300a061a04382e35340a061a04322e3839222d0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a061a04302e30300a061a04322e31360a00222f0a0b0a0956494c4c41474531310a080a0664656d616e640a061a04302e30300a061a04392e34360a061a04302e3338222a0a060a0448494c4c0a080a0664656d616e640a061a04302e30300a061a04332e38380a061a04302e323722280a060a0448494c4c0a0c0a0a67656e65726174696f6e0a061a04302e30300a061a04332e35370a00');
INSERT INTO public.result_blocks VALUES (5, 3, 'tariffs', 0, 13, '\x0a077461726966667312070a03627573100112080a046b696e641001120d0a0473697a6510021a036b5641121a0a0674617269666610031a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410031a0a6d6f6e65792f79656172121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172223e0a050a034753500a080a0664656d616e640a091100000000000000000a0d1a0b372e3838323536373037330a061a04302e30300a0911000000000000000022440a0a0a084e4f5254483133320a080a0664656d616e640a091100000000000000000a0e1a0c31332e3238323031323639340a061a04302e30300a0911bb40d7450899154022440a0a0a08534f5554483133320a080a0664656d616e640a091100000000000000000a0e1a0c31392e3731353434383031310a061a04302e30300a0911019ed05e6faa274022480a090a074e4f52544833330a080a0664656d616e640a091179cd470a1b1bd0400a0e1a0c31342e3530393734393838330a0b1a093233393330302e39330a09118b0fe2353c821a4022480a090a07534f55544833330a080a0664656d616e640a0911ce2ed6f20f0ed1400a0e1a0c32352e3233313031333736340a0b1a093434303634302e37310a09117ec764cd3359314022420a080a06544f574e33330a080a0664656d616e640a091100000000000000000a0e1a0c32362e3035313130303638310a061a04302e30300a0911d696bd04252b324022470a080a06544f574e31310a080a0664656d616e640a0911ad01a6960251d3400a0e1a0c33312e3832383930323637380a0b1a093632393537362e39380a0911a746d90c43f2374022490a0a0a0845535441544533330a080a0664656d616e640a0911e3ed1a9f6a87d2400a0e1a0c33302e3131323039313939340a0b1a093537313333362e37370a09114a852f25c23a364022450a0b0a0956494c4c41474533330a080a0664656d616e640a091100000000000000000a0e1a0c33312e3138303736333139300a061a04302e30300a09112ed6ab94564c3740224c0a0b0a0956494c4c41474533330a0c0a0a67656e65726174696f6e0a0911000000000040bf400a0d1a0b372e3838323536373037330a0a1a0836333036302e35340a09116091b91b93cb433d224a0a0b0a0956494c4c41474531310a080a0664656d616e640a09114344de9d4031c2400a0e1a0c33342e3531383534353633320a0b1a093332313532332e31360a09113372a77dcfa23a4022400a060a0448494c4c0a080a0664656d616e640a091100000000000000000a0e1a0c31342e3137303637383332320a061a04302e30300a0911b2f49fa20627194022490a060a0448494c4c0a0c0a0a67656e65726174696f6e0a0911000000000094d1400a0e1a0c31332e3033313136313633300a0b1a093233343536302e39310a0911de51e82b29981440');
INSERT INTO public.result_blocks VALUES (7, 1, 'buses', 0, 3, '\x0a05627573657312070a036275731001120d0a05766d5f707510021a02707512130a0676615f64656710021a0764656772656573221b0a030a01310a0911000000000000f03f0a09110000000000000000221b0a030a01320a09117986c5e916ffef3f0a0911e7cb8d982473e8bf221b0a030a01330a0911435a77f2f3feef3f0a09110ddb79801c90eebf');
INSERT INTO public.result_blocks VALUES (7, 2, 'branches', 0, 3, '\x0a086272616e63686573120a0a066272616e6368100112110a09705f66726f6d5f6d7710021a024d5712150a0b715f66726f6d5f6d76617210021a044d564172120f0a07705f746f5f6d7710021a024d5712130a09715f746f5f6d76617210021a044d56417212110a08666c6f775f6d766110021a034d5641120f0a076c6f73735f6d7710021a024d57120b0a076c6f6164696e67100222530a040a024c310a091126766c61b4aa2a400a0911000b6bb12d9bc93f0a091126766c61b4aa2ac00a09110060d78e0ac396bf0a0911d1ee341279ab2a400a091100000000000000000a091167e8698417f7d23f22530a040a024c320a0911eec449cfa5aa30400a0911006c84b72512d13f0a0911eec449cfa5aa30c00a091100e03ecfd8c2863f0a09117ab541ae31ab30400a091100000000000000000a0911529024f2e5b4d73f22530a040a024c330a091198d8b185d1aa0a400a09110028d88e0ac3963f0a0911a4d8b185d1aa0ac00a091100e03ecfd8c286bf0a091181a4f160f8aa0a400a0911000000000000f8bc0a0911b1d5ab00bcf6b23f');


--
-- Data for Name: result_tables; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.result_tables VALUES (1, 'outages', 32, '\x120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f1001');
INSERT INTO public.result_tables VALUES (1, 'branches', 16, '\x120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c746572100112150a116c617267655f6368616e67655f726f7773100212190a106f66667065616b5f666c6f775f6d766110021a034d5641121f0a166f66667065616b5f776f7273745f666c6f775f6d766110021a034d564112180a146f66667065616b5f776f7273745f6f75746167651001121b0a176f66667065616b5f73656375726974795f666163746f721002121b0a126f66667065616b5f726174696e675f6d766110021a034d564112290a1e6f66667065616b5f79656172735f746f5f7265696e666f7263656d656e7410021a05796561727312120a0e6f66667065616b5f66696c7465721001121d0a196f66667065616b5f6c617267655f6368616e67655f726f7773100212180a087265636f7665727910021a0a6d6f6e65792f7965617212130a0f7265636f766572795f666163746f721002121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f7072696365641001');
INSERT INTO public.result_tables VALUES (1, 'charges', 13, '\x12070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b5641');
INSERT INTO public.result_tables VALUES (1, 'rates', 13, '\x12070a03627573100112080a046b696e64100112130a08736f6c655f75736510031a05702f64617912170a08636170616369747910031a09702f6b56412f646179121a0a0b67625f636170616369747910031a09702f6b56412f646179121c0a1167656e65726174696f6e5f63726564697410031a05702f6b5768121e0a1367625f73757065725f7265645f696d706f727410031a05702f6b5768121e0a1367625f73757065725f7265645f6578706f727410031a05702f6b5768');
INSERT INTO public.result_tables VALUES (1, 'tariffs', 13, '\x12070a03627573100112080a046b696e641001120d0a0473697a6510021a036b5641121a0a0674617269666610031a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410031a0a6d6f6e65792f79656172121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172');
INSERT INTO public.result_tables VALUES (2, 'outages', 152, '\x120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f1001');
INSERT INTO public.result_tables VALUES (2, 'branches', 76, '\x120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c746572100112150a116c617267655f6368616e67655f726f7773100212190a106f66667065616b5f666c6f775f6d766110021a034d5641121f0a166f66667065616b5f776f7273745f666c6f775f6d766110021a034d564112180a146f66667065616b5f776f7273745f6f75746167651001121b0a176f66667065616b5f73656375726974795f666163746f721002121b0a126f66667065616b5f726174696e675f6d766110021a034d564112290a1e6f66667065616b5f79656172735f746f5f7265696e666f7263656d656e7410021a05796561727312120a0e6f66667065616b5f66696c7465721001121d0a196f66667065616b5f6c617267655f6368616e67655f726f7773100212180a087265636f7665727910021a0a6d6f6e65792f7965617212130a0f7265636f766572795f666163746f721002121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f7072696365641001');
INSERT INTO public.result_tables VALUES (2, 'charges', 77, '\x12070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b5641');
INSERT INTO public.result_tables VALUES (3, 'outages', 9, '\x120a0a066f75746167651001120a0a06737461747573100112140a0c6c6f73745f6c6f61645f6d7710021a024d57120e0a0a646561645f62757365731002120c0a087363656e6172696f1001');
INSERT INTO public.result_tables VALUES (3, 'charges', 7, '\x12070a03627573100112080a046b696e641001121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b5641');
INSERT INTO public.result_tables VALUES (3, 'branches', 9, '\x120a0a066272616e6368100112110a08666c6f775f6d766110021a034d564112170a0e776f7273745f666c6f775f6d766110021a034d564112100a0c776f7273745f6f7574616765100112130a0f73656375726974795f666163746f72100212130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273120a0a0666696c7465721001121e0a0a646973746f7274696f6e10021a0e6d6f6e65792f6b56412f79656172121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f7072696365641001');
INSERT INTO public.result_tables VALUES (4, 'charges', 13, '\x12070a03627573100112080a046b696e641001121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b5641120d0a097065616b5f74696d651001');
INSERT INTO public.result_tables VALUES (4, 'classes', 7, '\x12070a03627573100112090a05636c6173731001120f0a077065616b5f6d7710021a024d5712080a04636c6366100212190a05707269636510021a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410021a0a6d6f6e65792f79656172');
INSERT INTO public.result_tables VALUES (4, 'contributions', 50, '\x12070a03627573100112080a046b696e641001120a0a066272616e6368100112170a13636f6e747269627574696f6e5f666163746f721002');
INSERT INTO public.result_tables VALUES (4, 'summary', 1, '\x120a0a06666967757265100112090a0576616c7565100212080a04756e69741001');
INSERT INTO public.result_tables VALUES (4, 'branches', 16, '\x120a0a066272616e6368100112160a0d7065616b5f666c6f775f6d766110021a034d5641120d0a097065616b5f74696d65100112130a0a726174696e675f6d766110021a034d564112210a1679656172735f746f5f7265696e666f7263656d656e7410021a057965617273121b0a127265666572656e63655f666c6f775f6d766110021a034d564112230a13696e766573746d656e745f646566657272656410021a0a6d6f6e65792f79656172121b0a0b616e6e75616c5f636f737410021a0a6d6f6e65792f79656172120e0a0a6e6f745f7072696365641001');
INSERT INTO public.result_tables VALUES (5, 'charges', 13, '\x12070a03627573100112080a046b696e641001121c0a086368617267655f3110021a0e6d6f6e65792f6b56412f7965617212220a0e6368617267655f315f6c6f63616c10021a0e6d6f6e65792f6b56412f7965617212230a0f6368617267655f315f72656d6f746510021a0e6d6f6e65792f6b56412f79656172121c0a086368617267655f3210021a0e6d6f6e65792f6b56412f79656172120d0a0473697a6510021a036b564112150a0c6f66667065616b5f73697a6510021a036b5641120d0a0972756e5f636f756e741002');
INSERT INTO public.result_tables VALUES (5, 'rates', 13, '\x12070a03627573100112080a046b696e64100112130a08736f6c655f75736510031a05702f64617912170a08636170616369747910031a09702f6b56412f646179121a0a0b67625f636170616369747910031a09702f6b56412f646179');
INSERT INTO public.result_tables VALUES (5, 'tariffs', 13, '\x12070a03627573100112080a046b696e641001120d0a0473697a6510021a036b5641121a0a0674617269666610031a0e6d6f6e65792f6b56412f79656172121d0a0d616e6e75616c5f616d6f756e7410031a0a6d6f6e65792f79656172121a0a0663686172676510021a0e6d6f6e65792f6b56412f79656172');
INSERT INTO public.result_tables VALUES (7, 'buses', 3, '\x12070a036275731001120d0a05766d5f707510021a02707512130a0676615f64656710021a0764656772656573');
INSERT INTO public.result_tables VALUES (7, 'branches', 3, '\x120a0a066272616e6368100112110a09705f66726f6d5f6d7710021a024d5712150a0b715f66726f6d5f6d76617210021a044d564172120f0a07705f746f5f6d7710021a024d5712130a09715f746f5f6d76617210021a044d56417212110a08666c6f775f6d766110021a034d5641120f0a076c6f73735f6d7710021a024d57120b0a076c6f6164696e671002');


--
-- Data for Name: revision_parts; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.revision_parts VALUES (1, 0, '\x0a270a034753501100000000008060401a114772696420737570706c7920706f696e742204477269640a330a084e4f5254483133321100000000008060401a174e6f7274682062756c6b20737570706c7920706f696e7422054e6f7274680a330a08534f5554483133321100000000008060401a17536f7574682062756c6b20737570706c7920706f696e742205536f7574680a320a074e4f52544833331100000000008040401a174e6f7274682062756c6b20737570706c7920706f696e7422054e6f7274680a320a07534f55544833331100000000008040401a17536f7574682062756c6b20737570706c7920706f696e742205536f7574680a250a06544f574e33331100000000008040401a0b546f776e2063656e74726522054e6f7274680a250a06544f574e31311100000000000026401a0b546f776e2063656e74726522054e6f7274680a2d0a0845535441544533331100000000008040401a11496e647573747269616c206573746174652205536f7574680a250a0956494c4c41474533331100000000008040401a0856696c6c616765732205536f7574680a250a0956494c4c41474531311100000000000026401a0856696c6c616765732205536f7574680a210a0448494c4c1100000000008040401a0957696e64206661726d22054e6f72746812670a024c3112034753501a084e4f525448313332200129fa7e6abc7493883f310ad7a3703d0aa73f397b14ae47e17a843f51000000000000594061000000007099544169000000000000324071000000000000f03f79333333333333d33f8101000000000000284012670a024c3212034753501a08534f555448313332200129fca9f1d24d62903f31b81e85eb51b8ae3f3939b4c876be9f8a3f510000000000005940610000000040775b4169000000000000384071000000000000f03f799a9999999999d93f81010000000000002840126c0a024c3312084e4f5254483133321a08534f555448313332200129fca9f1d24d62803f31b81e85eb51b89e3f3979e9263108ac7c3f510000000000805140610000000040774b4169000000000000284071000000000000f03f799a9999999999c93f81010000000000002840126b0a02543112084e4f5254483133321a074e4f52544833332002297b14ae47e17a843f31ec51b81e85ebd13f410ad7a3703d0aef3f510000000000804640610000000020d6334169000000000000000071000000000000f03f799a9999999999a93f81010000000000004e40126b0a02543212084e4f5254483133321a074e4f52544833332002297b14ae47e17a843f31ec51b81e85ebd13f410ad7a3703d0aef3f510000000000804640610000000020d6334169000000000000000071000000000000f03f799a9999999999a93f81010000000000004e40126b0a0254331208534f5554483133321a07534f5554483333200229fca9f1d24d62803f31000000000000d03f410ad7a3703d0aef3f510000000000004e40610000000060e3364169000000000000000071000000000000f03f799a9999999999a93f81010000000000004e40126b0a0254341208534f5554483133321a07534f5554483333200229fca9f1d24d62803f31000000000000d03f410ad7a3703d0aef3f510000000000004e40610000000060e3364169000000000000000071000000000000f03f799a9999999999a93f81010000000000004e4012600a024c3412074e4f52544833331a06544f574e33332001297b14ae47e17aa43f319a9999999999a93f510000000000003a406100000000006a3841690000000000001040710000000000000840799a9999999999b93f81010000000000003e4012600a024c3512074e4f52544833331a06544f574e33332001297b14ae47e17aa43f319a9999999999a93f510000000000003a406100000000006a3841690000000000001040710000000000000840799a9999999999b93f81010000000000003e4012680a0254351206544f574e33331a06544f574e3131200229b81e85eb51b89e3f31333333333333e33f41333333333333ef3f510000000000003840610000000020d6234169000000000000000071000000000000f03f799a9999999999a93f8101000000000000484012680a0254361206544f574e33331a06544f574e3131200229b81e85eb51b89e3f31333333333333e33f41333333333333ef3f510000000000003840610000000020d6234169000000000000000071000000000000f03f799a9999999999a93f8101000000000000484012620a024c361207534f55544833331a0845535441544533332001299a9999999999a93f31295c8fc2f528bc3f5100000000000042406100000000804f224169000000000000084071000000000000f83f79333333333333d33f8101000000000000184012630a024c371207534f55544833331a0956494c4c4147453333200129b81e85eb51b8be3f3148e17a14ae47d13f5100000000000042406100000000e0c8304169000000000000204071000000000000f83f79333333333333e33f8101000000000000184012640a024c38120845535441544533331a0956494c4c41474533332001290ad7a3703d0ab73f319a9999999999c93f5100000000000039406100000000a0f0294169000000000000184071000000000000f83f79000000000000e03f81010000000000001840126e0a025437120956494c4c41474533331a0956494c4c41474531312002299a9999999999a93f31cdccccccccccec3f41b81e85eb51b8ee3f510000000000002e406100000000004c1d4169000000000000000071000000000000f03f799a9999999999a93f81010000000000004840125e0a024c3912074e4f52544833331a0448494c4c200129295c8fc2f528bc3f31b81e85eb51b8ce3f5100000000000036406100000000d012334169000000000000224071000000000000f83f79666666666666e63f810100000000000018401a4e0a0b4e4f5254482d484f4d455312074e4f52544833331900000000000030402100000000000010403a08646f6d65737469634208646f6d65737469634900000000000000005100000000000008401a4c0a0a544f574e2d484f4d45531206544f574e31311900000000000024402100000000000004403a08646f6d65737469634208646f6d65737469634900000000000000005100000000000000401a500a0a544f574e2d53484f50531206544f574e31311900000000000022402100000000000008403a0a636f6d6d65726369616c420a636f6d6d65726369616c499a9999999999b93f51000000000000f03f1a4e0a0b534f5554482d484f4d45531207534f55544833331900000000000031402100000000000010403a08646f6d65737469634208646f6d65737469634900000000000000005100000000000008401a4d0a05574f524b53120845535441544533331900000000000032402100000000000018403a0a696e647573747269616c420a696e647573747269616c49333333333333d33f5100000000000020401a520a0d56494c4c4147452d484f4d4553120956494c4c4147453131190000000000001c4021cdccccccccccfc3f3a08646f6d65737469634208646f6d65737469634900000000000000005100000000000000401a560a0d56494c4c4147452d53484f5053120956494c4c414745313119000000000000004021333333333333e33f3a0a636f6d6d65726369616c420a636f6d6d65726369616c49000000000000000051000000000000e03f221f0a044752494412034753501801210000000000004f403152b81e85eb51f03f222f0a0457494e44120448494c4c1803210000000000002c402900000000000000003900000000000032405a0477696e6422360a05534f4c4152120956494c4c414745333318032100000000000008402900000000000000003900000000000020405a05736f6c6172');
INSERT INTO public.revision_parts VALUES (2, 0, '\x0a0f0a04475249441100000000008040400a0e0a034241521100000000008040400a0c0a01411100000000008040400a0d0a0241311100000000008040400a0d0a0241321100000000008040400a0d0a0241331100000000008040400a0d0a0241341100000000008040400a0d0a0241351100000000008040400a0d0a0241361100000000008040400a0d0a0241371100000000008040400a0d0a0241381100000000008040400a0d0a0241391100000000008040400a0e0a034131301100000000008040400a0e0a034131311100000000008040400a0e0a034131321100000000008040400a0e0a034131331100000000008040400a0e0a034131341100000000008040400a0e0a034131351100000000008040400a0e0a034131361100000000008040400a0e0a034131371100000000008040400a0e0a034131381100000000008040400a0e0a034131391100000000008040400a0e0a034132301100000000008040400a0e0a034132311100000000008040400a0e0a034132321100000000008040400a0e0a034132331100000000008040400a0e0a034132341100000000008040400a0c0a01421100000000008040400a0d0a0242311100000000008040400a0d0a0242321100000000008040400a0d0a0242331100000000008040400a0d0a0242341100000000008040400a0d0a0242351100000000008040400a0d0a0242361100000000008040400a0d0a0242371100000000008040400a0d0a0242381100000000008040400a0d0a0242391100000000008040400a0e0a034231301100000000008040400a0e0a034231311100000000008040400a0e0a034231321100000000008040400a0e0a034231331100000000008040400a0e0a034231341100000000008040400a0e0a034231351100000000008040400a0e0a034231361100000000008040400a0e0a034231371100000000008040400a0e0a034231381100000000008040400a0e0a034231391100000000008040400a0e0a034232301100000000008040400a0e0a034232311100000000008040400a0e0a034232321100000000008040400a0e0a034232331100000000008040400a0e0a034232341100000000008040400a0c0a01431100000000008040400a0d0a0243311100000000008040400a0d0a0243321100000000008040400a0d0a0243331100000000008040400a0d0a0243341100000000008040400a0d0a0243351100000000008040400a0d0a0243361100000000008040400a0d0a0243371100000000008040400a0d0a0243381100000000008040400a0d0a0243391100000000008040400a0e0a034331301100000000008040400a0e0a034331311100000000008040400a0e0a034331321100000000008040400a0e0a034331331100000000008040400a0e0a034331341100000000008040400a0e0a034331351100000000008040400a0e0a034331361100000000008040400a0e0a034331371100000000008040400a0e0a034331381100000000008040400a0e0a034331391100000000008040400a0e0a034332301100000000008040400a0e0a034332311100000000008040400a0e0a034332321100000000008040400a0e0a034332331100000000008040400a0e0a03433234110000000000804040122c0a02494e1204475249441a034241522001317b14ae47e17a843f5100000000000034406100000000006a084112290a02464112034241521a01412001317b14ae47e17a843f5100000000000024406100000000006af84012290a035341311201411a0241312001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341321201411a0241322001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341331201411a0241332001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341341201411a0241342001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341351201411a0241352001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341361201411a0241362001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341371201411a0241372001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341381201411a0241382001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035341391201411a0241392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131301201411a034131302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131311201411a034131312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131321201411a034131322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131331201411a034131332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131341201411a034131342001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131351201411a034131352001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131361201411a034131362001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131371201411a034131372001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131381201411a034131382001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534131391201411a034131392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534132301201411a034132302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534132311201411a034132312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534132321201411a034132322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534132331201411a034132332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534132341201411a034132342001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a02464212034241521a01422001317b14ae47e17a843f5100000000000024406100000000006af84012290a035342311201421a0242312001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342321201421a0242322001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342331201421a0242332001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342341201421a0242342001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342351201421a0242352001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342361201421a0242362001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342371201421a0242372001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342381201421a0242382001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035342391201421a0242392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231301201421a034231302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231311201421a034231312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231321201421a034231322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231331201421a034231332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231341201421a034231342001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231351201421a034231352001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231361201421a034231362001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231371201421a034231372001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231381201421a034231382001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534231391201421a034231392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534232301201421a034232302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534232311201421a034232312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534232321201421a034232322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534232331201421a034232332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534232341201421a034232342001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a02464312034241521a01432001317b14ae47e17a843f5100000000000024406100000000006af84012290a035343311201431a0243312001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343321201431a0243322001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343331201431a0243332001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343341201431a0243342001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343351201431a0243352001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343361201431a0243362001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343371201431a0243372001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343381201431a0243382001317b14ae47e17a743f51000000000000d03f61000000000088c34012290a035343391201431a0243392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331301201431a034331302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331311201431a034331312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331321201431a034331322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331331201431a034331332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331341201431a034331342001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331351201431a034331352001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331361201431a034331362001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331371201431a034331372001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331381201431a034331382001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534331391201431a034331392001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534332301201431a034332302001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534332311201431a034332312001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534332321201431a034332322001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534332331201431a034332332001317b14ae47e17a743f51000000000000d03f61000000000088c340122b0a04534332341201431a034332342001317b14ae47e17a743f51000000000000d03f61000000000088c3401a110a02413112024131199a9999999999a93f1a110a02413212024132199a9999999999a93f1a110a02413312024133199a9999999999a93f1a110a02413412024134199a9999999999a93f1a110a02413512024135199a9999999999a93f1a110a02413612024136199a9999999999a93f1a110a02413712024137199a9999999999a93f1a110a02413812024138199a9999999999a93f1a110a02413912024139199a9999999999a93f1a130a034131301203413130199a9999999999a93f1a130a034131311203413131199a9999999999a93f1a130a034131321203413132199a9999999999a93f1a130a034131331203413133199a9999999999a93f1a130a034131341203413134199a9999999999a93f1a130a034131351203413135199a9999999999a93f1a130a034131361203413136199a9999999999a93f1a130a034131371203413137199a9999999999a93f1a130a034131381203413138199a9999999999a93f1a130a034131391203413139199a9999999999a93f1a130a034132301203413230199a9999999999a93f1a130a034132311203413231199a9999999999a93f1a130a034132321203413232199a9999999999a93f1a130a034132331203413233199a9999999999a93f1a130a034132341203413234199a9999999999a93f1a110a02423112024231197b14ae47e17ab43f1a110a02423212024232197b14ae47e17ab43f1a110a02423312024233197b14ae47e17ab43f1a110a02423412024234197b14ae47e17ab43f1a110a02423512024235197b14ae47e17ab43f1a110a02423612024236197b14ae47e17ab43f1a110a02423712024237197b14ae47e17ab43f1a110a02423812024238197b14ae47e17ab43f1a110a02423912024239197b14ae47e17ab43f1a130a034231301203423130197b14ae47e17ab43f1a130a034231311203423131197b14ae47e17ab43f1a130a034231321203423132197b14ae47e17ab43f1a130a034231331203423133197b14ae47e17ab43f1a130a034231341203423134197b14ae47e17ab43f1a130a034231351203423135197b14ae47e17ab43f1a130a034231361203423136197b14ae47e17ab43f1a130a034231371203423137197b14ae47e17ab43f1a130a034231381203423138197b14ae47e17ab43f1a130a034231391203423139197b14ae47e17ab43f1a130a034232301203423230197b14ae47e17ab43f1a130a034232311203423231197b14ae47e17ab43f1a130a034232321203423232197b14ae47e17ab43f1a130a034232331203423233197b14ae47e17ab43f1a130a034232341203423234197b14ae47e17ab43f1a110a02433112024331199a9999999999b93f1a110a02433212024332199a9999999999b93f1a110a02433312024333199a9999999999b93f1a110a02433412024334199a9999999999b93f1a110a02433512024335199a9999999999b93f1a110a02433612024336199a9999999999b93f1a110a02433712024337199a9999999999b93f1a110a02433812024338199a9999999999b93f1a110a02433912024339199a9999999999b93f1a130a034331301203433130199a9999999999b93f1a130a034331311203433131199a9999999999b93f1a130a034331321203433132199a9999999999b93f1a130a034331331203433133199a9999999999b93f1a130a034331341203433134199a9999999999b93f1a130a034331351203433135199a9999999999b93f1a130a034331361203433136199a9999999999b93f1a130a034331371203433137199a9999999999b93f1a130a034331381203433138199a9999999999b93f1a130a034331391203433139199a9999999999b93f1a130a034332301203433230199a9999999999b93f1a130a034332311203433231199a9999999999b93f1a130a034332321203433232199a9999999999b93f1a130a034332331203433233199a9999999999b93f1a130a034332341203433234199a9999999999b93f22170a0447524944120447524944180131000000000000f03f');
INSERT INTO public.revision_parts VALUES (3, 0, '\x0a210a034753501100000000008060401a114772696420737570706c7920706f696e740a240a064253503133321100000000008060401a1142756c6b20737570706c7920706f696e740a230a0542535033331100000000008040401a1142756c6b20737570706c7920706f696e740a170a06544f574e33331100000000008040401a04546f776e0a170a06544f574e31311100000000000026401a04546f776e0a1a0a044641524d1100000000008040401a0957696e64206661726d12400a024c3112034753501a06425350313332200129fca9f1d24d62803f31dbf97e6abc74a33f393bdf4f8d976e823f5100000000008051406100000000a8cb584112400a024c3212034753501a06425350313332200129fca9f1d24d62803f31dbf97e6abc74a33f393bdf4f8d976e823f5100000000008051406100000000a8cb5841126a0a02543112064253503133321a054253503333200229fca9f1d24d62803f31000000000000d03f415c8fc2f5285cef3f510000000000004e406100000000c05c3541990152b81e85eb51f03fb101333333333333eb3fb9019a9999999999f13fc1019a9999999999893f126a0a02543212064253503133321a054253503333200229fca9f1d24d62803f31000000000000d03f415c8fc2f5285cef3f510000000000004e406100000000c05c3541990152b81e85eb51f03fb101333333333333eb3fb9019a9999999999f13fc1019a9999999999893f12390a024c33120542535033331a06544f574e3333200129ec51b81e85ebb13f31333333333333c33f5100000000000038406100000000006a284112390a024c34120542535033331a06544f574e3333200129ec51b81e85ebb13f31333333333333c33f5100000000000038406100000000006a2841126b0a0254331206544f574e33331a06544f574e3131200229b81e85eb51b89e3f31333333333333e33f41333333333333ef3f510000000000003740610000000020d623419901295c8fc2f528f03fb101333333333333eb3fb9019a9999999999f13fc1019a9999999999893f126b0a0254341206544f574e33331a06544f574e3131200229b81e85eb51b89e3f31333333333333e33f41333333333333ef3f510000000000003740610000000020d623419901295c8fc2f528f03fb101333333333333eb3fb9019a9999999999f13fc1019a9999999999893f12370a024c35120542535033331a044641524d200129295c8fc2f528bc3f31b81e85eb51b8ce3f5100000000000034406100000000d01233411a200a05574f524b53120542535033331900000000000043402100000000000026401a200a04544f574e1206544f574e313119000000000000314021000000000000104022160a0447524944120347535018013152b81e85eb51f03f22290a0457494e4412044641524d1803210000000000001040290000000000000000390000000000002e40');
INSERT INTO public.revision_parts VALUES (4, 0, '\x0a0c0a01311100000000008060400a0c0a01321100000000008060400a0c0a0133110000000000806040123a0a024c311201311a01322001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e40123a0a024c321201311a01332001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e40123a0a024c331201321a01332001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e401a220a0244321201321900000000000024404900000000000000005100000000000008401a220a02443312013319000000000000344049000000000000000051000000000000224022140a0447524944120131180131000000000000f03f');
INSERT INTO public.revision_parts VALUES (5, 0, '\x0a060880af91bc0610880e1a8d150a08646f6d65737469631a80152b8716d9cef7d33f2db29defa7c6d33f83c0caa145b6d33f7d3f355eba49d43f295c8fc2f528d43f295c8fc2f528d43fd7a3703d0ad7d33f83c0caa145b6d33f295c8fc2f528d43f7b14ae47e17ad43f273108ac1c5ad43fc3f5285c8fc2d53fac1c5a643bdfd73fdbf97e6abc74db3f0c022b8716d9de3f1f85eb51b81ee13f1d5a643bdf4fe13f4260e5d022dbe13f79e9263108ace03fb81e85eb51b8de3f83c0caa145b6db3fdd2406819543db3f2fdd24068195db3f23dbf97e6abcdc3fd122dbf97e6adc3fc976be9f1a2fdd3fc520b0726891dd3fbe9f1a2fdd24de3fd578e9263108e03f560e2db29defdf3f21b0726891ede03fba490c022b87e23fcba145b6f3fde43f273108ac1c5ae83f5eba490c022beb3f77be9f1a2fddec3f6f1283c0caa1ed3f37894160e5d0ee3fd578e9263108ec3f96438b6ce7fbe93f068195438b6ce73f560e2db29defe33f25068195438be03f8195438b6ce7db3fee7c3f355ebad93f14ae47e17a14d63fc976be9f1a2fd53fd34d62105839d43f8716d9cef753d33fd34d62105839d43f2db29defa7c6d33f7f6abc749318d43f2fdd24068195d33fd7a3703d0ad7d33fd7a3703d0ad7d33f2db29defa7c6d33fd7a3703d0ad7d33f83c0caa145b6d33fd578e9263108d43fc3f5285c8fc2d53f022b8716d9ced73fdbf97e6abc74db3fc1caa145b6f3dd3ff853e3a59bc4e03f48e17a14ae47e13f96438b6ce7fbe13f022b8716d9cedf3f62105839b4c8de3f7d3f355eba49dc3fdd2406819543db3fe17a14ae47e1da3f2b8716d9cef7db3f1f85eb51b81edd3f736891ed7c3fdd3f1283c0caa145de3f17d9cef753e3dd3f54e3a59bc420e03f79e9263108ace03f736891ed7c3fe13fe17a14ae47e1e23fcba145b6f3fde43ffed478e92631e83fe9263108ac1cea3f4c37894160e5ec3fc976be9f1a2fed3f96438b6ce7fbed3f2db29defa7c6eb3f14ae47e17a14ea3fb81e85eb51b8e63f2db29defa7c6e33f77be9f1a2fdde03f75931804560edd3f48e17a14ae47d93fba490c022b87d63f713d0ad7a370d53fcdccccccccccd43fd578e9263108d43fdbf97e6abc74d33f2db29defa7c6d33fdd2406819543d33fd7a3703d0ad7d33f2b8716d9cef7d33f83c0caa145b6d33f7d3f355eba49d43f2db29defa7c6d33f7f6abc749318d43f77be9f1a2fddd43f6abc74931804d63f5a643bdf4f8dd73fdd2406819543db3fb29defa7c64bdf3f77be9f1a2fdde03ff0a7c64b3789e13fec51b81e85ebe13fd34d62105839e03f62105839b4c8de3f25068195438bdc3fe3a59bc420b0da3fdd2406819543db3f8195438b6ce7db3f25068195438bdc3f643bdf4f8d97de3f6abc74931804de3fb0726891ed7cdf3f08ac1c5a643bdf3f560e2db29defdf3fc976be9f1a2fe13fdbf97e6abc74e33f986e1283c0cae53f25068195438be83f6abc74931804ea3fc976be9f1a2fed3f736891ed7c3fed3f6f1283c0caa1ed3f8195438b6ce7eb3f9a9999999999e93fb0726891ed7ce73f8716d9cef753e33fa4703d0ad7a3e03fc976be9f1a2fdd3f48e17a14ae47d93f1283c0caa145d63f21b0726891edd43f295c8fc2f528d43f3108ac1c5a64d33fdd2406819543d33fd578e9263108d43f7d3f355eba49d43fd9cef753e3a5d33f2fdd24068195d33fd9cef753e3a5d33f2db29defa7c6d33f7d3f355eba49d43fdbf97e6abc74d33fcdccccccccccd43f1904560e2db2d53fb6f3fdd478e9d63f96438b6ce7fbd93fbc7493180456de3fa4703d0ad7a3e03f17d9cef753e3e13f75931804560ee13f022b8716d9cedf3fb6f3fdd478e9de3f7b14ae47e17adc3fd9cef753e3a5db3f7f6abc749318dc3f2db29defa7c6db3fc976be9f1a2fdd3f1d5a643bdf4fdd3f1283c0caa145de3f666666666666de3f54e3a59bc420e03fcff753e3a59be03f1f85eb51b81ee13f5eba490c022be33ff0a7c64b3789e53fd578e9263108e83f0c022b8716d9ea3fa69bc420b072ec3f986e1283c0caed3f713d0ad7a370ed3fd122dbf97e6aec3f1b2fdd240681e93fbc7493180456e63f5c8fc2f5285ce33f21b0726891ede03f1d5a643bdf4fdd3f9a9999999999d93fbc7493180456d63f21b0726891edd43fd34d62105839d43f7f6abc749318d43fd7a3703d0ad7d33f83c0caa145b6d33f8195438b6ce7d33f83c0caa145b6d33f83c0caa145b6d33f2b8716d9cef7d33fdd2406819543d33f7d3f355eba49d43f25068195438bd43fcdccccccccccd43f1f85eb51b81ed53f04560e2db29dd73fe5d022dbf97eda3f0c022b8716d9de3fcba145b6f3fde03f4260e5d022dbe13fc74b37894160e13fd34d62105839e03f1d5a643bdf4fdd3f7d3f355eba49dc3f37894160e5d0da3f355eba490c02db3fd578e9263108dc3fc976be9f1a2fdd3fba490c022b87de3fb6f3fdd478e9de3f0ad7a3703d0adf3f54e3a59bc420e03ffca9f1d24d62e03f4c37894160e5e03f5eba490c022be33f75931804560ee53fa8c64b378941e83f355eba490c02eb3faaf1d24d6210ec3f666666666666ee3f6abc74931804ee3fc976be9f1a2fed3fe3a59bc420b0ea3fba490c022b87e63f295c8fc2f528e43ffa7e6abc7493e03f79e9263108acdc3fa69bc420b072d83f14ae47e17a14d63f23dbf97e6abcd43fcba145b6f3fdd43f8716d9cef753d33f295c8fc2f528d43f8716d9cef753d33f83c0caa145b6d33fd9cef753e3a5d33f8195438b6ce7d33f2fdd24068195d33f8716d9cef753d33f295c8fc2f528d43f273108ac1c5ad43f295c8fc2f528d43fc520b0726891d53fac1c5a643bdfd73f8fc2f5285c8fda3f6abc74931804de3ff2d24d621058e13f3f355eba490ce23f6de7fba9f1d2e13fcff753e3a59be03f6f1283c0caa1dd3f2fdd24068195db3f37894160e5d0da3f8b6ce7fba9f1da3f23dbf97e6abcdc3fd122dbf97e6adc3f1283c0caa145de3f6f1283c0caa1dd3f0e2db29defa7de3fac1c5a643bdfdf3f508d976e1283e03fcba145b6f3fde03f62105839b4c8e23f1b2fdd240681e53f022b8716d9cee73fe9263108ac1cea3ff6285c8fc2f5ec3f39b4c876be9fee3f1283c0caa145ee3f7d3f355eba49ec3f17d9cef753e3e93fe5d022dbf97ee63f560e2db29defe33f21b0726891ede03f736891ed7c3fdd3ff6285c8fc2f5d83fba490c022b87d63fc976be9f1a2fd53fd34d62105839d43f2b8716d9cef7d33f295c8fc2f528d43f8195438b6ce7d33f85eb51b81e85d33f2fdd24068195d33fd34d62105839d43f7f6abc749318d43f7f6abc749318d43f85eb51b81e85d33f2fdd24068195d33f8195438b6ce7d33fc1caa145b6f3d53f022b8716d9ced73f3108ac1c5a64db3fb29defa7c64bdf3f1d5a643bdf4fe13f46b6f3fdd478e13f48e17a14ae47e13f273108ac1c5ae03fc3f5285c8fc2dd3f3108ac1c5a64db3fdf4f8d976e12db3fd7a3703d0ad7db3f7b14ae47e17adc3f1d5a643bdf4fdd3f21b0726891eddc3f0c022b8716d9de3f0e2db29defa7de3f0e2db29defa7de3fd122dbf97e6ae03f1b2fdd240681e13f39b4c876be9fe23f79e9263108ace43f7b14ae47e17ae83f60e5d022dbf9ea3f9cc420b07268ed3f96438b6ce7fbed3f1f85eb51b81eed3fd34d62105839ec3ff2d24d621058e93f666666666666e63f85eb51b81e85e33f4e62105839b4e03f75931804560edd3ff4fdd478e926d93fb6f3fdd478e9d63f79e9263108acd43fcba145b6f3fdd43f1a8f150a0a636f6d6d65726369616c1a8015c976be9f1a2fd53fc976be9f1a2fd53f17d9cef753e3d53fc3f5285c8fc2d53fc520b0726891d53f6f1283c0caa1d53fc3f5285c8fc2d53f1283c0caa145d63f0ad7a3703d0ad73f5839b4c876bed73fa4703d0ad7a3d83f986e1283c0cad93f894160e5d022db3f21b0726891eddc3f022b8716d9cedf3f79e9263108ace03f8d976e1283c0e23f560e2db29defe33f3bdf4f8d976ee63fd122dbf97e6ae83f6de7fba9f1d2e93f3108ac1c5a64eb3f4a0c022b8716ed3fba490c022b87ee3f8b6ce7fba9f1ee3f37894160e5d0ee3f643bdf4f8d97ee3f986e1283c0caed3ff0a7c64b3789ed3f5c8fc2f5285ceb3fe7fba9f1d24dea3fd578e9263108e83f96438b6ce7fbe53f54e3a59bc420e43f8d976e1283c0e23f4c37894160e5e03fb0726891ed7cdf3f713d0ad7a370dd3f8d976e1283c0da3f448b6ce7fba9d93fa4703d0ad7a3d83f5c8fc2f5285cd73fb29defa7c64bd73f62105839b4c8d63f1283c0caa145d63fbc7493180456d63f14ae47e17a14d63f713d0ad7a370d53f17d9cef753e3d53f1b2fdd240681d53fc976be9f1a2fd53fc74b37894160d53fc3f5285c8fc2d53f1904560e2db2d53fbc7493180456d63f105839b4c876d63fb29defa7c64bd73f5a643bdf4f8dd73f52b81e85eb51d83f986e1283c0cad93fe3a59bc420b0da3fcdccccccccccdc3f5eba490c022bdf3f1f85eb51b81ee13f3bdf4f8d976ee23f508d976e1283e43f91ed7c3f355ee63f7d3f355eba49e83f3f355eba490cea3fdf4f8d976e12eb3fc74b37894160ed3fbe9f1a2fdd24ee3f105839b4c876ee3f62105839b4c8ee3f91ed7c3f355eee3fbc7493180456ee3f508d976e1283ec3f3108ac1c5a64eb3f931804560e2dea3f2fdd24068195e73f6de7fba9f1d2e53f7f6abc749318e43fe5d022dbf97ee23fcdcccccccccce03fb4c876be9f1adf3f273108ac1c5adc3f8fc2f5285c8fda3f986e1283c0cad93ffed478e92631d83fb4c876be9f1ad73f5eba490c022bd73fb81e85eb51b8d63f1283c0caa145d63fc520b0726891d53f17d9cef753e3d53f1904560e2db2d53fc74b37894160d53fc3f5285c8fc2d53fc3f5285c8fc2d53fc74b37894160d53fc74b37894160d53f14ae47e17a14d63fc3f5285c8fc2d53f6abc74931804d63f0e2db29defa7d63f5eba490c022bd73ffca9f1d24d62d83ff0a7c64b3789d93f37894160e5d0da3f273108ac1c5adc3fb0726891ed7cdf3f1d5a643bdf4fe13f6891ed7c3f35e23faaf1d24d6210e43fe5d022dbf97ee63fd122dbf97e6ae83f986e1283c0cae93f2b8716d9cef7eb3f736891ed7c3fed3fbe9f1a2fdd24ee3fdd2406819543ef3f8b6ce7fba9f1ee3f1283c0caa145ee3f91ed7c3f355eee3ff853e3a59bc4ec3f85eb51b81e85eb3fc520b0726891e93f273108ac1c5ae83f14ae47e17a14e63f25068195438be43fe7fba9f1d24de23f4a0c022b8716e13f5a643bdf4f8ddf3f7b14ae47e17adc3f8fc2f5285c8fda3f448b6ce7fba9d93f508d976e1283d83f560e2db29defd73f0ad7a3703d0ad73f6891ed7c3f35d63f6de7fba9f1d2d53fbc7493180456d63f6abc74931804d63f713d0ad7a370d53f1b2fdd240681d53fc976be9f1a2fd53f6abc74931804d63f17d9cef753e3d53f6f1283c0caa1d53f1283c0caa145d63f666666666666d63fbc7493180456d63f105839b4c876d63fb4c876be9f1ad73ff853e3a59bc4d83f48e17a14ae47d93f8716d9cef753db3fcff753e3a59bdc3fb6f3fdd478e9de3fc976be9f1a2fe13f3bdf4f8d976ee23fd578e9263108e43fbe9f1a2fdd24e63f2db29defa7c6e73f986e1283c0cae93f2db29defa7c6eb3f23dbf97e6abcec3f986e1283c0caed3f8fc2f5285c8fee3f3108ac1c5a64ef3f5eba490c022bef3f6f1283c0caa1ed3fa245b6f3fdd4ec3f000000000000ec3f1904560e2db2e93f54e3a59bc420e83f4260e5d022dbe53f560e2db29defe33f3d0ad7a3703de23f77be9f1a2fdde03fb4c876be9f1adf3fc976be9f1a2fdd3f3108ac1c5a64db3fa01a2fdd2406d93f508d976e1283d83f5a643bdf4f8dd73fb29defa7c64bd73f666666666666d63f6891ed7c3f35d63f6de7fba9f1d2d53f1904560e2db2d53f17d9cef753e3d53fc976be9f1a2fd53f1904560e2db2d53fc3f5285c8fc2d53f1904560e2db2d53f1b2fdd240681d53fc520b0726891d53fc3f5285c8fc2d53f666666666666d63fb29defa7c64bd73fb0726891ed7cd73ff853e3a59bc4d83fec51b81e85ebd93fdbf97e6abc74db3fd122dbf97e6adc3f5839b4c876bedf3f75931804560ee13f37894160e5d0e23f508d976e1283e43fbc7493180456e63f7d3f355eba49e83f96438b6ce7fbe93fd9cef753e3a5eb3f79e9263108acec3f9a9999999999ed3f666666666666ee3fe3a59bc420b0ee3fb4c876be9f1aef3fbe9f1a2fdd24ee3f9eefa7c64b37ed3f068195438b6ceb3f17d9cef753e3e93f000000000000e83fc1caa145b6f3e53fac1c5a643bdfe33fe5d022dbf97ee23f77be9f1a2fdde03f60e5d022dbf9de3f79e9263108acdc3fe5d022dbf97eda3f986e1283c0cad93ff853e3a59bc4d83fb0726891ed7cd73fb4c876be9f1ad73f14ae47e17a14d63f105839b4c876d63f14ae47e17a14d63f6de7fba9f1d2d53f1d5a643bdf4fd53f1d5a643bdf4fd53f1904560e2db2d53f736891ed7c3fd53fc976be9f1a2fd53f713d0ad7a370d53f736891ed7c3fd53f17d9cef753e3d53fbe9f1a2fdd24d63f666666666666d63fc1caa145b6f3d53fb6f3fdd478e9d63f643bdf4f8d97d63f5839b4c876bed73f508d976e1283d83f4e62105839b4d83f9a9999999999d93f894160e5d022db3f273108ac1c5adc3fc520b0726891dd3f666666666666de3fae47e17a14aedf3f508d976e1283e03f713d0ad7a370e13f1904560e2db2e13fc520b0726891e13f96438b6ce7fbe13f4260e5d022dbe13fc520b0726891e13f9cc420b07268e13f23dbf97e6abce03f000000000000e03fb81e85eb51b8de3fc1caa145b6f3dd3f295c8fc2f528dc3fdd2406819543db3fec51b81e85ebd93ff6285c8fc2f5d83f000000000000d83f0ad7a3703d0ad73f0c022b8716d9d63fb81e85eb51b8d63fbe9f1a2fdd24d63fbe9f1a2fdd24d63f1904560e2db2d53fc520b0726891d53fc1caa145b6f3d53fc74b37894160d53f713d0ad7a370d53f713d0ad7a370d53f17d9cef753e3d53fc976be9f1a2fd53f736891ed7c3fd53f1d5a643bdf4fd53fc3f5285c8fc2d53f6abc74931804d63f6de7fba9f1d2d53f1904560e2db2d53f6891ed7c3f35d63f0c022b8716d9d63f0c022b8716d9d63f04560e2db29dd73f560e2db29defd73fa69bc420b072d83fee7c3f355ebad93f8b6ce7fba9f1da3f25068195438bdc3f6abc74931804de3fba490c022b87de3ffed478e92631e03f52b81e85eb51e03ff2d24d621058e13f448b6ce7fba9e13fee7c3f355ebae13f3f355eba490ce23f96438b6ce7fbe13f9cc420b07268e13fc976be9f1a2fe13f4c37894160e5e03f52b81e85eb51e03f60e5d022dbf9de3f1904560e2db2dd3f2db29defa7c6db3f39b4c876be9fda3fe9263108ac1cda3ff2d24d621058d93fae47e17a14aed73fae47e17a14aed73f0c022b8716d9d63f62105839b4c8d63fbe9f1a2fdd24d63f6de7fba9f1d2d53f1904560e2db2d53fc520b0726891d53fc3f5285c8fc2d53f713d0ad7a370d53fc976be9f1a2fd53f1a8f150a0a696e647573747269616c1a801514ae47e17a14e23f3f355eba490ce23f6f1283c0caa1e13f666666666666e23f6891ed7c3f35e23f3108ac1c5a64e33f37894160e5d0e23f52b81e85eb51e43fd34d62105839e43ff6285c8fc2f5e43f9cc420b07268e53f60e5d022dbf9e63fd7a3703d0ad7e73fa245b6f3fdd4e83f6abc74931804ea3f931804560e2dea3f91ed7c3f355eea3f83c0caa145b6eb3faaf1d24d6210ec3f273108ac1c5aec3f9a9999999999ed3f986e1283c0caed3fe9263108ac1cee3f3d0ad7a3703dee3ffa7e6abc7493ec3f295c8fc2f528ec3f2fdd24068195eb3f85eb51b81e85eb3f355eba490c02eb3f986e1283c0cae93f713d0ad7a370e93f713d0ad7a370e93f0ad7a3703d0ae73fe7fba9f1d24de63fe3a59bc420b0e63fa69bc420b072e43f9a9999999999e53f8195438b6ce7e33f8195438b6ce7e33f022b8716d9cee33f5c8fc2f5285ce33f5eba490c022be33f62105839b4c8e23f8d976e1283c0e23fee7c3f355ebae13f6891ed7c3f35e23f105839b4c876e23fec51b81e85ebe13fee7c3f355ebae13f60e5d022dbf9e23f3d0ad7a3703de23fba490c022b87e23f60e5d022dbf9e23f37894160e5d0e23fa69bc420b072e43f508d976e1283e43f4a0c022b8716e53f6891ed7c3f35e63f736891ed7c3fe53f04560e2db29de73fd122dbf97e6ae83f508d976e1283e83f713d0ad7a370e93ff2d24d621058e93fb29defa7c64beb3f23dbf97e6abcec3fd578e9263108ec3f25068195438bec3fa4703d0ad7a3ec3fba490c022b87ee3f21b0726891edec3fe5d022dbf97eee3f79e9263108acec3fa4703d0ad7a3ec3ffed478e92631ec3f8195438b6ce7eb3fae47e17a14aeeb3f1283c0caa145ea3f986e1283c0cae93f022b8716d9cee73fe17a14ae47e1e63f91ed7c3f355ee63f6f1283c0caa1e53f3d0ad7a3703de63f79e9263108ace43f83c0caa145b6e33fdd2406819543e33f5a643bdf4f8de33f022b8716d9cee33f08ac1c5a643be33f448b6ce7fba9e13f62105839b4c8e23f1b2fdd240681e13f8fc2f5285c8fe23f986e1283c0cae13f6de7fba9f1d2e13f9eefa7c64b37e13fdf4f8d976e12e33fe17a14ae47e1e23fe9263108ac1ce23f3f355eba490ce23f0c022b8716d9e23fd122dbf97e6ae43faaf1d24d6210e43f295c8fc2f528e43f9cc420b07268e53f37894160e5d0e63fec51b81e85ebe53f60e5d022dbf9e63fa01a2fdd2406e93f931804560e2dea3f3bdf4f8d976eea3fe7fba9f1d24dea3f5c8fc2f5285ceb3f9eefa7c64b37ed3f1f85eb51b81eed3fec51b81e85ebed3ff6285c8fc2f5ec3fe3a59bc420b0ee3f46b6f3fdd478ed3f9cc420b07268ed3f52b81e85eb51ec3f2b8716d9cef7eb3fd9cef753e3a5eb3f3d0ad7a3703dea3fe5d022dbf97eea3f9eefa7c64b37e93f04560e2db29de73fd7a3703d0ad7e73f85eb51b81e85e73fe9263108ac1ce63f4260e5d022dbe53ffed478e92631e43fae47e17a14aee33f83c0caa145b6e33fe7fba9f1d24de23f04560e2db29de33f60e5d022dbf9e23f6891ed7c3f35e23f48e17a14ae47e13f643bdf4f8d97e23ff0a7c64b3789e13f713d0ad7a370e13f9a9999999999e13f46b6f3fdd478e13fc1caa145b6f3e13f333333333333e33f1904560e2db2e13f3d0ad7a3703de23fe5d022dbf97ee23f7d3f355eba49e43ff6285c8fc2f5e43f25068195438be43f508d976e1283e43fc3f5285c8fc2e53fdd2406819543e73f7b14ae47e17ae83f7b14ae47e17ae83f736891ed7c3fe93fb81e85eb51b8ea3fb81e85eb51b8ea3f52b81e85eb51ec3f295c8fc2f528ec3fd34d62105839ec3f21b0726891edec3fbc7493180456ee3f17d9cef753e3ed3fc976be9f1a2fed3f9eefa7c64b37ed3f1d5a643bdf4fed3f1f85eb51b81eed3f08ac1c5a643beb3f2db29defa7c6eb3f1b2fdd240681e93f4e62105839b4e83f2b8716d9cef7e73fb29defa7c64be73f14ae47e17a14e63f713d0ad7a370e53f3d0ad7a3703de63f9cc420b07268e53f2fdd24068195e33fb0726891ed7ce33f8716d9cef753e33f39b4c876be9fe23f068195438b6ce33fc3f5285c8fc2e13f1d5a643bdf4fe13f0e2db29defa7e23f8fc2f5285c8fe23f4260e5d022dbe13fba490c022b87e23f0e2db29defa7e23f986e1283c0cae13f3d0ad7a3703de23f14ae47e17a14e23f37894160e5d0e23f894160e5d022e33f7f6abc749318e43f8195438b6ce7e33ff4fdd478e926e53f3d0ad7a3703de63f736891ed7c3fe53f3bdf4f8d976ee63fb4c876be9f1ae73f8195438b6ce7e73ff853e3a59bc4e83f96438b6ce7fbe93fe7fba9f1d24dea3f5c8fc2f5285ceb3ffca9f1d24d62ec3f25068195438bec3f75931804560eed3ff0a7c64b3789ed3f3f355eba490cee3f9cc420b07268ed3f448b6ce7fba9ed3f273108ac1c5aec3f7d3f355eba49ec3f85eb51b81e85eb3f643bdf4f8d97ea3fc3f5285c8fc2e93f3d0ad7a3703dea3fcdcccccccccce83f37894160e5d0e63f85eb51b81e85e73ff0a7c64b3789e53f6de7fba9f1d2e53fa245b6f3fdd4e43fd122dbf97e6ae43f333333333333e33fb6f3fdd478e9e23f894160e5d022e33f08ac1c5a643be33fe5d022dbf97ee23f8b6ce7fba9f1e23fee7c3f355ebae13f931804560e2de23fc520b0726891e13f105839b4c876e23fcba145b6f3fde03f3bdf4f8d976ee23f91ed7c3f355ee23f46b6f3fdd478e13f8b6ce7fba9f1e23f6abc74931804e23f666666666666e23f4260e5d022dbe13fee7c3f355ebae13fb6f3fdd478e9e23f8d976e1283c0e23f83c0caa145b6e33f2b8716d9cef7e33f08ac1c5a643be33f4a0c022b8716e53f25068195438be43fcff753e3a59be43f6f1283c0caa1e53f4e62105839b4e43f9eefa7c64b37e53f736891ed7c3fe53f9eefa7c64b37e53f4a0c022b8716e53f1904560e2db2e53ff0a7c64b3789e53f9a9999999999e53f9eefa7c64b37e53f448b6ce7fba9e53f713d0ad7a370e53f25068195438be43f77be9f1a2fdde43f560e2db29defe33fb4c876be9f1ae33f273108ac1c5ae43f000000000000e43f8716d9cef753e33fba490c022b87e23f355eba490c02e33f17d9cef753e3e13f8fc2f5285c8fe23fe17a14ae47e1e23f9cc420b07268e13f986e1283c0cae13f14ae47e17a14e23f4260e5d022dbe13f736891ed7c3fe13f23dbf97e6abce03f6f1283c0caa1e13f8fc2f5285c8fe23fbc7493180456e23f21b0726891ede03f736891ed7c3fe13f37894160e5d0e23fb81e85eb51b8e23fee7c3f355ebae13f08ac1c5a643be33fe3a59bc420b0e23fb6f3fdd478e9e23fb4c876be9f1ae33fb29defa7c64be33f37894160e5d0e23ff6285c8fc2f5e43f23dbf97e6abce43ffa7e6abc7493e43ff853e3a59bc4e43fcba145b6f3fde43f1904560e2db2e53fc3f5285c8fc2e53f105839b4c876e63f9eefa7c64b37e53f0e2db29defa7e63f6abc74931804e63f3d0ad7a3703de63f666666666666e63ff0a7c64b3789e53f75931804560ee53fd578e9263108e43f508d976e1283e43f736891ed7c3fe53fb0726891ed7ce33f355eba490c02e33fe5d022dbf97ee23fe7fba9f1d24de23fe9263108ac1ce23f6891ed7c3f35e23f62105839b4c8e23f448b6ce7fba9e13fe7fba9f1d24de23f986e1283c0cae13fe5d022dbf97ee23fa01a2fdd2406e13f6abc74931804e23f9a9999999999e13f105839b4c876e23ff0a7c64b3789e13fe7fba9f1d24de23f1a89150a0477696e641a8015333333333333d33ff2d24d621058d13f52b81e85eb51c83fdf4f8d976e12c33fc1caa145b6f3cd3f6f1283c0caa1c53f4a0c022b8716c93fdbf97e6abc74c33f8b6ce7fba9f1c23f77be9f1a2fddc43ffed478e92631d03ffed478e92631d03f6de7fba9f1d2d53f1f85eb51b81ed53fc1caa145b6f3cd3f4a0c022b8716c93fe3a59bc420b0c23f1904560e2db2bd3f54e3a59bc420c03f105839b4c876be3f6abc74931804b63f9cc420b07268b13fb81e85eb51b8be3f333333333333b33f448b6ce7fba9b13f7b14ae47e17aa43fdbf97e6abc74933f7b14ae47e17aa43fec51b81e85eba13f8b6ce7fba9f1a23f54e3a59bc420b03fcba145b6f3fda43f3bdf4f8d976eb23f39b4c876be9fba3fdf4f8d976e12c33f52b81e85eb51c83fb0726891ed7cbf3fb81e85eb51b8be3fb29defa7c64bb73f8fc2f5285c8fc23ffa7e6abc7493b83f4a0c022b8716b93fcba145b6f3fdc43f60e5d022dbf9be3fc3f5285c8fc2b53faaf1d24d6210b83f4260e5d022dbb93f333333333333b33f1904560e2db2ad3f1904560e2db2ad3f5839b4c876beaf3f1b2fdd240681a53f5839b4c876beaf3f022b8716d9ceb73f508d976e1283c03f54e3a59bc420c03fb0726891ed7cbf3fb29defa7c64bc73fac1c5a643bdfcf3fee7c3f355ebac93fdf4f8d976e12c33f1904560e2db2cd3f6abc74931804d63f85eb51b81e85d33f273108ac1c5ad43fcff753e3a59bd43f6891ed7c3f35ce3f6abc74931804c63f000000000000c03fd34d62105839b43ffa7e6abc7493b83fe3a59bc420b0c23f105839b4c876be3f1b2fdd240681b53fc1caa145b6f3bd3fec51b81e85ebb13f4a0c022b8716a93ffa7e6abc7493a83f4c37894160e5b03fcba145b6f3fdb43f9a9999999999a93fcba145b6f3fdb43ff4fdd478e926b13f105839b4c876be3f9a9999999999b93f39b4c876be9fba3ff4fdd478e926b13f9a9999999999a93fec51b81e85ebb13faaf1d24d6210a83f736891ed7c3fb53f62105839b4c8b63fe9263108ac1cba3fb81e85eb51b8ae3f448b6ce7fba9b13f8b6ce7fba9f1a23f9a9999999999a93fdbf97e6abc74a33fcba145b6f3fda43f39b4c876be9faa3fdbf97e6abc74b33fb81e85eb51b8ae3fa4703d0ad7a3b03f5a643bdf4f8da73f333333333333b33ffca9f1d24d62c03f4260e5d022dbc93f08ac1c5a643bcf3f273108ac1c5ac43f986e1283c0cac13f4a0c022b8716c93f1f85eb51b81ec53f37894160e5d0c23f3d0ad7a3703dca3fe17a14ae47e1ca3f9a9999999999d13fcba145b6f3fdd43f5c8fc2f5285cd73f0c022b8716d9d63fdf4f8d976e12d33f1d5a643bdf4fcd3f5eba490c022bc73f448b6ce7fba9c13f295c8fc2f528bc3f39b4c876be9fba3f1b2fdd240681b53fa4703d0ad7a3c03fa8c64b378941c03f2b8716d9cef7b33f1b2fdd240681a53f1b2fdd240681b53fd9cef753e3a5bb3f894160e5d022bb3f1b2fdd240681c53fa245b6f3fdd4c83f894160e5d022cb3f0ad7a3703d0ac73fb6f3fdd478e9c63fdbf97e6abc74c33f08ac1c5a643bbf3f894160e5d022bb3f3f355eba490cc23ff6285c8fc2f5c83f3bdf4f8d976ed23fcba145b6f3fdd43fc74b37894160dd3f37894160e5d0e23f4e62105839b4e03fbc7493180456e23f931804560e2dda3f1904560e2db2e13ff853e3a59bc4e03fdf4f8d976e12db3ffa7e6abc7493e03f736891ed7c3fe53f3d0ad7a3703de23faaf1d24d6210e03ff2d24d621058e13f643bdf4f8d97e63f931804560e2de63f6891ed7c3f35ea3f2db29defa7c6e73f295c8fc2f528e43f3d0ad7a3703dea3fd122dbf97e6ae43f894160e5d022e33f77be9f1a2fdde43f0ad7a3703d0ae33fbe9f1a2fdd24de3fd122dbf97e6ae43f0e2db29defa7ea3f000000000000f03f000000000000f03f000000000000f03f000000000000f03f000000000000f03f79e9263108ace83fd122dbf97e6ae43fe17a14ae47e1e23fcba145b6f3fde43f105839b4c876e23f7b14ae47e17ae83fec51b81e85ebe13fe7fba9f1d24de63f022b8716d9cee73fb0726891ed7ce73f1283c0caa145e23f273108ac1c5adc3f8fc2f5285c8fe23f1b2fdd240681dd3fe9263108ac1ce23fcff753e3a59be03f54e3a59bc420d83fe9263108ac1cd23f4a0c022b8716d13ffca9f1d24d62d03fd34d62105839d43f1904560e2db2cd3f6891ed7c3f35ce3fdf4f8d976e12d33f8fc2f5285c8fda3f52b81e85eb51e03f21b0726891ede43f0c022b8716d9e23f105839b4c876e63f333333333333e33f643bdf4f8d97de3f6891ed7c3f35e23fba490c022b87e63ff4fdd478e926ed3f000000000000f03f91ed7c3f355eee3f560e2db29defef3fd7a3703d0ad7e73f2fdd24068195e73f9cc420b07268e13fcdccccccccccdc3f7f6abc749318dc3fcba145b6f3fdd43ff0a7c64b3789d13f83c0caa145b6d33fe5d022dbf97eda3f894160e5d022d33f79e9263108accc3f8d976e1283c0d23fa01a2fdd2406d93fc520b0726891dd3f1283c0caa145d63f9a9999999999d93ffca9f1d24d62d83fa4703d0ad7a3e03fd9cef753e3a5db3f6f1283c0caa1e13fd9cef753e3a5e33f6de7fba9f1d2e53f894160e5d022e33fbe9f1a2fdd24de3f5c8fc2f5285cd73f37894160e5d0da3f7b14ae47e17ae03f4a0c022b8716e53f0ad7a3703d0adf3ff853e3a59bc4e03f8716d9cef753db3f5c8fc2f5285cd73f5c8fc2f5285cd73f1283c0caa145d63f96438b6ce7fbd13fae47e17a14aec73f560e2db29defc73f1f85eb51b81ec53ffca9f1d24d62c03f736891ed7c3fb53fe3a59bc420b0b23f105839b4c876be3fb0726891ed7cbf3ff853e3a59bc4c03f21b0726891edbc3f23dbf97e6abcb43f23dbf97e6abcb43f894160e5d022bb3fb29defa7c64bb73fd7a3703d0ad7c33f931804560e2dc23f894160e5d022bb3ffca9f1d24d62b03fd34d62105839b43f8195438b6ce7bb3f39b4c876be9fba3fa01a2fdd2406c13f79e9263108acbc3f3bdf4f8d976ec23f736891ed7c3fc53ff6285c8fc2f5c83ffca9f1d24d62c03ff4fdd478e926c13fec51b81e85ebc13fd9cef753e3a5cb3f2b8716d9cef7c33f8fc2f5285c8fc23ffca9f1d24d62c03f48e17a14ae47c13faaf1d24d6210b83fe17a14ae47e1ba3f333333333333c33fe17a14ae47e1ba3f52b81e85eb51b83f000000000000c03fb81e85eb51b8be3f666666666666c63f54e3a59bc420c03ff2d24d621058c93fd34d62105839c43fe17a14ae47e1ca3f5c8fc2f5285ccf3fe5d022dbf97ed23f3108ac1c5a64d33f894160e5d022cb3fd122dbf97e6acc3fbc7493180456ce3fc1caa145b6f3d53f5839b4c876bed73fac1c5a643bdfd73f3f355eba490cda3f91ed7c3f355eda3fdd2406819543db3f333333333333db3fd122dbf97e6ae03fee7c3f355ebae13f3f355eba490ce23f8b6ce7fba9f1e63faaf1d24d6210e83f931804560e2dea3fd122dbf97e6ae43f14ae47e17a14e63f37894160e5d0e23fa8c64b378941e43f068195438b6cdf3f1283c0caa145d63f17d9cef753e3d53ff853e3a59bc4d03f000000000000d83f8195438b6ce7db3fcff753e3a59be03f4260e5d022dbe13fb29defa7c64be73f5c8fc2f5285ceb3f000000000000f03f8d976e1283c0ee3f000000000000f03f000000000000f03f000000000000f03f000000000000f03f000000000000f03f000000000000f03f000000000000f03f1a8a150a05736f6c61721a8015000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000005839b4c876be9f3f736891ed7c3fb53f713d0ad7a370bd3fa4703d0ad7a3c03fd122dbf97e6abc3f7f6abc749318c43f79e9263108accc3f79e9263108accc3f4e62105839b4c83f8716d9cef753c33f7f6abc749318c43fd9cef753e3a5bb3ffca9f1d24d62b03f9cc420b07268a13f1b2fdd240681953f0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000008b6ce7fba9f1a23f4c37894160e5b03ffa7e6abc7493b83f736891ed7c3fc53fd578e9263108cc3f3f355eba490cd23f8b6ce7fba9f1d23f4e62105839b4d03f39b4c876be9fca3f0ad7a3703d0ac73f8fc2f5285c8fc23f508d976e1283c03f894160e5d022bb3ff2d24d621058b93f4a0c022b8716a93f000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000e9263108ac1caa3fba490c022b87b63fec51b81e85ebc13f8fc2f5285c8fc23f2b8716d9cef7c33f1f85eb51b81ec53fe9263108ac1cca3f666666666666c63f713d0ad7a370cd3f62105839b4c8c63f666666666666c63f7f6abc749318c43f273108ac1c5ac43f4a0c022b8716b93f5839b4c876beaf3f0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000005a643bdf4f8db73fd34d62105839c43ffed478e92631d03f7d3f355eba49d43f52b81e85eb51d83f000000000000d83fdf4f8d976e12db3f6891ed7c3f35de3f736891ed7c3fdd3f52b81e85eb51d83f8d976e1283c0d23ffca9f1d24d62d03fae47e17a14aec73fa01a2fdd2406c13f5839b4c876beaf3f000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000aaf1d24d6210a83ff2d24d621058b93f77be9f1a2fddc43faaf1d24d6210d03f5839b4c876becf3f79e9263108acd43f931804560e2dd23f3108ac1c5a64d33fa69bc420b072d03ff853e3a59bc4d03fa69bc420b072c83f77be9f1a2fddc43f4260e5d022dbb93f6abc74931804b63fdbf97e6abc74a33f0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000008b6ce7fba9f1b23f931804560e2dc23fc520b0726891cd3f7b14ae47e17ad43f560e2db29defd73fd7a3703d0ad7db3f5c8fc2f5285cdf3f000000000000e03f5c8fc2f5285cdf3f75931804560edd3f39b4c876be9fda3f14ae47e17a14d63f986e1283c0cad13fa69bc420b072c83f4a0c022b8716b93f0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000006abc74931804b63f2b8716d9cef7c33fdd2406819543cb3f37894160e5d0d23fdf4f8d976e12d33f17d9cef753e3d53faaf1d24d6210d83f6891ed7c3f35d63f3108ac1c5a64d33f46b6f3fdd478d13f1d5a643bdf4fcd3fc1caa145b6f3cd3f3d0ad7a3703dca3f9cc420b07268c13ff4fdd478e926b13f0000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
INSERT INTO public.revision_parts VALUES (6, 0, '\x0a0c0a01411100000000008060400a0c0a0142110000000000806040122f0a014c1201411a01422001297b14ae47e17a943f31000000000000e03f5100000000000059406100000000d01253411a180a014412014219000000000000794021000000000000544022110a0147120141180131000000000000f03f221a0a0150120142180221000000000060784031000000000000f03f');
INSERT INTO public.revision_parts VALUES (7, 0, '\x0a0c0a01311100000000008060400a0c0a01321100000000008060400a0c0a0133110000000000806040123a0a024c311201311a01322001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e40123a0a024c321201311a01332001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e40123a0a024c331201321a01332001319a9999999999b93f51000000000080464061000000001c5d384179000000000000e03f81010000000000001e401a220a0244321201321900000000000024404900000000000000005100000000000008401a220a02443312013319000000000000344049000000000000000051000000000000224022140a0447524944120131180131000000000000f03f');


--
-- Data for Name: revisions; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (1, 1, 1, '7828ac12c2ca2bfa142520773dda2f873aeb791bb377599c81c1d2bf6e313ce3', '\x280b3010', 1797711299972);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (2, 2, 1, '073154291f3be3394ea683582d1e2b97a0730f8fb07461c793771208cb9917b8', '\x284d304c', 1797711300622);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (3, 3, 1, 'c484a0f433423b844161e391e7a0933b529f67f2f142d6add02c938a6ece0f11', '\x28063009', 1797711301202);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (4, 3, 2, 'c7433c3d2ec367114bba534070802067756155329b4cfddfa9af54313587b7b0', '\x28033003', 1797711301720);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (5, 5, 1, '1cb1d29c76bf5bc17c4ffa8eec99466c3bf047e92a40041f39321ef6ae72e3a8', '\x280530d0023a060880af91bc0640880e', 1797711301860);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (6, 6, 1, '1cff020389fe5a17c039b14c0870c4835dca409c02ed2a69b8ad7269c9f782b6', '\x28023001', 1797711303216);
INSERT INTO public.revisions OVERRIDING SYSTEM VALUE VALUES (7, 7, 1, 'c7433c3d2ec367114bba534070802067756155329b4cfddfa9af54313587b7b0', '\x28033003', 1797711303752);


--
-- Data for Name: run_sources; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.run_sources VALUES (5, 0, 1);


--
-- Data for Name: runs; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (5, 1, 5, '01MA7Z341RV7G2H8QTJZ0XHJWZ', 'b277afc0701be37d985bf44a1ba77ef80dc624f2ff5f80fcff465b4128d49278', '\x0a33776f726b7370616365732f64656661756c742f6e6574776f726b732f6d61726b65742d746f776e2f7265766973696f6e732f3112e20108011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f580060006801780082012e0a08646f6d657374696311fca9f1d24d62903f19333333333333d3bf21cdccccccccccec3f290000000000e8ac408201300a0a636f6d6d65726369616c117b14ae47e17a843f199a9999999999c9bf21666666666666e63f290000000000ccb0408201300a0a696e647573747269616c117b14ae47e17a743f19000000000000e0bf21000000000000e83f29000000000070b7401a231a210801121b09000000000000e03f11000000000000244019000000000000f83f180132240a220a0a323530303030302e303010012001310000000000d0764041000000000000f03f3a19776f726b7370616365732f64656661756c742f72756e732f31', 1, NULL, '', '0.1.0', 0, 3, 0, '', 3, 'local:unnamed', 1797711302781, 1797711302884, '2027/28', 1797711303058);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (4, 1, 4, '01MA7Z33H0Q8HJGFYZ2YB97J69', '4b8addede60a5edd8ff5be78c248f9ba45a818c8a854cd7f7e5bb0e81565ead5', '\x0a33776f726b7370616365732f64656661756c742f6e6574776f726b732f6d61726b65742d746f776e2f7265766973696f6e732f31124b08011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a0842060a0208011001222c776f726b7370616365732f64656661756c742f70726f66696c65732f7765656b2f7265766973696f6e732f312a125a100a05536f7574681948e17a14ae47f13f', 1, 5, 'workspaces/default/scenarios/next-year', '0.1.0', 0, 3, 0, '', 5, 'local:unnamed', 1797711302224, 1797711302457, NULL, NULL);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (1, 1, 1, '01MA7Z31CK3WQN7MNY22P83DXF', '4b05bf59e7fbdab7b91ec0b93adc64cfb3dcf80ede9537b11126f54993bc30e5', '\x0a33776f726b7370616365732f64656661756c742f6e6574776f726b732f6d61726b65742d746f776e2f7265766973696f6e732f3112e20108011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f580060006801780082012e0a08646f6d657374696311fca9f1d24d62903f19333333333333d3bf21cdccccccccccec3f290000000000e8ac408201300a0a636f6d6d65726369616c117b14ae47e17a843f199a9999999999c9bf21666666666666e63f290000000000ccb0408201300a0a696e647573747269616c117b14ae47e17a743f19000000000000e0bf21000000000000e83f29000000000070b7401a231a210801121b09000000000000e03f11000000000000244019000000000000f83f180132210a1f10012000310000000000d07640390000000000c0624041000000000000f03f', 1, NULL, '', '0.1.0', 0, 3, 0, '', 5, 'local:unnamed', 1797711300015, 1797711300376, NULL, NULL);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (3, 1, 3, '01MA7Z32JZ985PYD8MA7TBK0EN', '9aa76f5d401565921db0deaf8172135b03774b2d2f05d7aa9472e72d66bdc6ac', '\x0a2f776f726b7370616365732f64656661756c742f6e6574776f726b732f737461727465722f7265766973696f6e732f31124b08011002197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a2522230a02080210001a1b09000000000000e03f11000000000000244019000000000000f83f', 3, NULL, '', '0.1.0', 0, 3, 0, '', 3, 'local:unnamed', 1797711301272, 1797711301531, NULL, NULL);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (2, 1, 2, '01MA7Z320V120MP1S83V7F4RQT', '8e1e0f62fca2e947f1aa38adcade7cdf26137ddb8fd1bb2dcc7727bbd49977cc', '\x0a33776f726b7370616365732f64656661756c742f6e6574776f726b732f7374616c652d62617463682f7265766973696f6e732f31124b08011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a231a210801121b09000000000000e03f11000000000000244019000000000000f83f1801', 2, NULL, '', '0.1.0', 0, 3, 0, '', 3, 'local:unnamed', 1797711300651, 1797711300992, NULL, NULL);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (6, 1, 6, '01MA7Z34HTHQ1NR5TQDVTG6209', '63d7ed3d9bd40a1f4ba351f4a802eb64ced63b5ce556ed232ec0a3c43f08fe8d', '\x0a37776f726b7370616365732f64656661756c742f6e6574776f726b732f6f66667065616b2d6d6573736167652f7265766973696f6e732f31124b08011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a231a210801121b09000000000000e03f11000000000000244019000000000000f83f1801', 6, NULL, '', '0.1.0', 0, 4, 9, 'the offpeak scenario did not converge after 11 iterations: the mismatch is worst at bus "B", 22.231 MVA at the closest. Check the loads and impedances near it, and their units', 0, 'local:unnamed', 1797711303287, 1797711303343, NULL, NULL);
INSERT INTO public.runs OVERRIDING SYSTEM VALUE VALUES (7, 2, 1, '01MA7Z352Z9BJAVCZ62FFEXP76', '6796c8cd639cb19243b37a42c0ac80a2a0f7cffaa796d65edceb9ccc2657ee0a', '\x0a2f776f726b7370616365732f6f746865722f6e6574776f726b732f74687265652d6275732f7265766973696f6e732f31124b08011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a040a020800', 7, NULL, '', '0.1.0', 0, 3, 0, '', 2, 'local:unnamed', 1797711303823, 1797711303939, NULL, NULL);


--
-- Data for Name: scenarios; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.scenarios OVERRIDING SYSTEM VALUE VALUES (1, 1, 'next-year', 'More load', '\x0a33776f726b7370616365732f64656661756c742f6e6574776f726b732f6d61726b65742d746f776e2f7265766973696f6e732f31124b08011001197b14ae47e17a843f21448b6ce7fba9b13f290000000000004440399a9999999999b93f41666666666666ee3f499a9999999999d93f51000000000000f03f58006000680178001a0842060a0208011001222c776f726b7370616365732f64656661756c742f70726f66696c65732f7765656b2f7265766973696f6e732f312a125a100a05536f7574681948e17a14ae47f13f', 1, 5, '01MA7Z33BE6ZK81PW5M1RKATMB', 1797711301998, 1797711301998);


--
-- Data for Name: schedules; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.schedules OVERRIDING SYSTEM VALUE VALUES (1, 1, 'annual', '0 2 1 12 *', 'Europe/London', 1, 1827626400000, NULL, '', 1797711303498);


--
-- Data for Name: settings; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.settings VALUES ('release', '0.1.0');
INSERT INTO public.settings VALUES ('first_token', 'workspaces/default/tokens/billing');


--
-- Data for Name: shards; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.shards VALUES (5, 0, 0, 1, 1, '', 0, 0, '\x4a3a0a0a7265636f6e63696c65641a2c7468652061646465722074686174206d656574732074686520726576656e756520697320372e383832353637', NULL);
INSERT INTO public.shards VALUES (6, 0, 0, 0, 1, '', 0, 0, NULL, NULL);
INSERT INTO public.shards VALUES (3, 3, 0, 1, 1, '', 0, 0, '\x', NULL);
INSERT INTO public.shards VALUES (2, 2, 0, 1, 1, '', 154, 0, '\x', NULL);
INSERT INTO public.shards VALUES (2, 3, 0, 1, 1, '', 0, 0, '\x', NULL);
INSERT INTO public.shards VALUES (2, 4, 0, 1, 1, '', 154, 0, '\x', NULL);
INSERT INTO public.shards VALUES (1, 0, 0, 1, 1, '', 32, 0, '\x', NULL);
INSERT INTO public.shards VALUES (1, 1, 0, 1, 1, '', 0, 0, '\x4a650a1169736c616e64696e675f6f7574616765731a506f757461676573207468617420637574206275736573206f66663a20322e20546865207461626c65206f66206f7574616765732068617320746865206c6f616420746861742065616368206c6f736573', NULL);
INSERT INTO public.shards VALUES (1, 2, 0, 1, 1, '', 26, 0, '\x', NULL);
INSERT INTO public.shards VALUES (1, 3, 0, 1, 1, '', 0, 0, '\x4a550a0f6361707065645f6272616e636865731a426272616e636865732063617070656420736f20617320746f207265636f766572206e6f206d6f7265207468616e20746865697220616e6e75616c20636f73743a2038', NULL);
INSERT INTO public.shards VALUES (1, 4, 0, 1, 1, '', 26, 0, '\x', NULL);
INSERT INTO public.shards VALUES (1, 5, 0, 1, 1, '', 0, 0, '\x', NULL);
INSERT INTO public.shards VALUES (2, 0, 0, 1, 1, '', 152, 0, '\x', NULL);
INSERT INTO public.shards VALUES (3, 0, 0, 1, 1, '', 9, 0, '\x', NULL);
INSERT INTO public.shards VALUES (3, 1, 0, 1, 1, '', 0, 0, '\x4a650a1169736c616e64696e675f6f7574616765731a506f757461676573207468617420637574206275736573206f66663a20312e20546865207461626c65206f66206f7574616765732068617320746865206c6f616420746861742065616368206c6f736573', NULL);
INSERT INTO public.shards VALUES (3, 2, 0, 1, 1, '', 7, 0, '\x', NULL);
INSERT INTO public.shards VALUES (2, 1, 0, 1, 1, '', 0, 0, '\x4a660a1169736c616e64696e675f6f7574616765731a516f757461676573207468617420637574206275736573206f66663a2037362e20546865207461626c65206f66206f7574616765732068617320746865206c6f616420746861742065616368206c6f736573', NULL);
INSERT INTO public.shards VALUES (7, 0, 0, 1, 1, '', 0, 0, '\x4a260a066c6f737365731a1c746865206272616e63686573206c6f7365202d302e30303030204d57', NULL);
INSERT INTO public.shards VALUES (4, 0, 0, 1, 1, '', 336, 0, '\x', NULL);
INSERT INTO public.shards VALUES (4, 1, 0, 1, 1, '', 0, 0, '\x4a290a07706572696f64731a1e333336206f662033333620706572696f6473207765726520736f6c766564', NULL);
INSERT INTO public.shards VALUES (4, 2, 0, 1, 1, '', 16, 0, '\x', NULL);
INSERT INTO public.shards VALUES (4, 3, 0, 1, 1, '', 0, 0, '\x', NULL);


--
-- Data for Name: stages; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.stages VALUES (1, 0, 'outages', 1, 32, '');
INSERT INTO public.stages VALUES (1, 1, 'security', 1, 0, 'outages');
INSERT INTO public.stages VALUES (1, 2, 'recovery', 1, 26, 'security');
INSERT INTO public.stages VALUES (1, 3, 'cap', 1, 0, 'security recovery');
INSERT INTO public.stages VALUES (1, 4, 'charges', 1, 26, 'security cap');
INSERT INTO public.stages VALUES (1, 5, 'tariffs', 1, 0, 'recovery cap charges');
INSERT INTO public.stages VALUES (2, 0, 'outages', 1, 152, '');
INSERT INTO public.stages VALUES (2, 1, 'security', 1, 0, 'outages');
INSERT INTO public.stages VALUES (2, 2, 'recovery', 1, 154, 'security');
INSERT INTO public.stages VALUES (2, 3, 'cap', 1, 0, 'security recovery');
INSERT INTO public.stages VALUES (2, 4, 'charges', 1, 154, 'security cap');
INSERT INTO public.stages VALUES (3, 0, 'outages', 1, 9, '');
INSERT INTO public.stages VALUES (3, 1, 'security', 1, 0, 'outages');
INSERT INTO public.stages VALUES (3, 2, 'charges', 1, 7, 'security');
INSERT INTO public.stages VALUES (3, 3, 'summary', 1, 0, 'charges security');
INSERT INTO public.stages VALUES (4, 0, 'periods', 1, 336, '');
INSERT INTO public.stages VALUES (4, 1, 'peaks', 1, 0, 'periods');
INSERT INTO public.stages VALUES (4, 2, 'terms', 1, 16, 'peaks');
INSERT INTO public.stages VALUES (4, 3, 'charges', 1, 0, 'peaks terms');
INSERT INTO public.stages VALUES (5, 0, 'tariffs', 1, 0, 'sources');
INSERT INTO public.stages VALUES (6, 0, 'outages', 1, 2, '');
INSERT INTO public.stages VALUES (6, 1, 'security', 1, 0, 'outages');
INSERT INTO public.stages VALUES (6, 2, 'recovery', 1, 6, 'security');
INSERT INTO public.stages VALUES (6, 3, 'cap', 1, 0, 'security recovery');
INSERT INTO public.stages VALUES (6, 4, 'charges', 1, 6, 'security cap');
INSERT INTO public.stages VALUES (7, 0, 'flow', 1, 0, '');


--
-- Data for Name: tokens; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.tokens OVERRIDING SYSTEM VALUE VALUES (1, 1, 'billing', 'b83af1e1682d0999f944771bf004e3463175727fd0a46bbc02eeab945f70a521', 1, 1797711304295, 1805487304000, NULL);
INSERT INTO public.tokens OVERRIDING SYSTEM VALUE VALUES (2, 1, 'retired', '782cad0b2684c9f09d39b9b25a4fb99a643bdefe1bb2cf2c864ec1413a8350e7', 3, 1797711304421, 1805487304000, 1797711304532);


--
-- Data for Name: workspaces; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.workspaces OVERRIDING SYSTEM VALUE VALUES (1, 'default', 6, 1797711299202);
INSERT INTO public.workspaces OVERRIDING SYSTEM VALUE VALUES (2, 'other', 1, 1797711303606);


--
-- Name: audit_events_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.audit_events_id_seq', 22, true);


--
-- Name: datasets_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.datasets_id_seq', 7, true);


--
-- Name: members_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.members_id_seq', 1, true);


--
-- Name: revisions_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.revisions_id_seq', 7, true);


--
-- Name: runs_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.runs_id_seq', 7, true);


--
-- Name: scenarios_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.scenarios_id_seq', 1, true);


--
-- Name: schedules_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.schedules_id_seq', 1, true);


--
-- Name: tokens_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.tokens_id_seq', 2, true);


--
-- Name: workspaces_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.workspaces_id_seq', 2, true);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: apalis; Owner: -
--

ALTER TABLE ONLY apalis._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: jobs jobs_pkey; Type: CONSTRAINT; Schema: apalis; Owner: -
--

ALTER TABLE ONLY apalis.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);


--
-- Name: workers workers_pkey; Type: CONSTRAINT; Schema: apalis; Owner: -
--

ALTER TABLE ONLY apalis.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: audit_events audit_events_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.audit_events
    ADD CONSTRAINT audit_events_pkey PRIMARY KEY (id);


--
-- Name: datasets datasets_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.datasets
    ADD CONSTRAINT datasets_pkey PRIMARY KEY (id);


--
-- Name: datasets datasets_workspace_id_kind_name_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.datasets
    ADD CONSTRAINT datasets_workspace_id_kind_name_key UNIQUE (workspace_id, kind, name);


--
-- Name: members members_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (id);


--
-- Name: members members_principal_workspace_id_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_principal_workspace_id_key UNIQUE (principal, workspace_id);


--
-- Name: result_blocks result_blocks_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.result_blocks
    ADD CONSTRAINT result_blocks_pkey PRIMARY KEY (run_id, sequence);


--
-- Name: result_blocks result_blocks_run_id_table_name_first_row_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.result_blocks
    ADD CONSTRAINT result_blocks_run_id_table_name_first_row_key UNIQUE (run_id, table_name, first_row);


--
-- Name: result_tables result_tables_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.result_tables
    ADD CONSTRAINT result_tables_pkey PRIMARY KEY (run_id, name);


--
-- Name: revision_parts revision_parts_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revision_parts
    ADD CONSTRAINT revision_parts_pkey PRIMARY KEY (revision_id, part);


--
-- Name: revisions revisions_dataset_id_number_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_dataset_id_number_key UNIQUE (dataset_id, number);


--
-- Name: revisions revisions_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_pkey PRIMARY KEY (id);


--
-- Name: run_sources run_sources_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.run_sources
    ADD CONSTRAINT run_sources_pkey PRIMARY KEY (run_id, "position");


--
-- Name: runs runs_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (id);


--
-- Name: runs runs_workspace_id_number_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_workspace_id_number_key UNIQUE (workspace_id, number);


--
-- Name: runs runs_workspace_id_request_id_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_workspace_id_request_id_key UNIQUE (workspace_id, request_id);


--
-- Name: scenarios scenarios_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_pkey PRIMARY KEY (id);


--
-- Name: scenarios scenarios_workspace_id_name_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_workspace_id_name_key UNIQUE (workspace_id, name);


--
-- Name: schedules schedules_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_pkey PRIMARY KEY (id);


--
-- Name: schedules schedules_workspace_id_name_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_workspace_id_name_key UNIQUE (workspace_id, name);


--
-- Name: settings settings_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.settings
    ADD CONSTRAINT settings_pkey PRIMARY KEY (name);


--
-- Name: shards shards_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.shards
    ADD CONSTRAINT shards_pkey PRIMARY KEY (run_id, stage, shard);


--
-- Name: stages stages_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.stages
    ADD CONSTRAINT stages_pkey PRIMARY KEY (run_id, stage);


--
-- Name: tokens tokens_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);


--
-- Name: tokens tokens_sha256_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_sha256_key UNIQUE (sha256);


--
-- Name: tokens tokens_workspace_id_name_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_workspace_id_name_key UNIQUE (workspace_id, name);


--
-- Name: workspaces workspaces_name_key; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.workspaces
    ADD CONSTRAINT workspaces_name_key UNIQUE (name);


--
-- Name: workspaces workspaces_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.workspaces
    ADD CONSTRAINT workspaces_pkey PRIMARY KEY (id);


--
-- Name: idx_apalis_jobs_fetch_partial; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX idx_apalis_jobs_fetch_partial ON apalis.jobs USING btree (job_type, priority DESC, run_at) WHERE ((status = 'Pending'::text) OR ((status = 'Failed'::text) AND (attempts < max_attempts)));


--
-- Name: idx_apalis_jobs_lock_by; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX idx_apalis_jobs_lock_by ON apalis.jobs USING btree (lock_by);


--
-- Name: idx_apalis_workers_last_seen; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX idx_apalis_workers_last_seen ON apalis.workers USING btree (last_seen);


--
-- Name: idx_apalis_workers_worker_type; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX idx_apalis_workers_worker_type ON apalis.workers USING btree (worker_type);


--
-- Name: idx_jobs_idempotency_key; Type: INDEX; Schema: apalis; Owner: -
--

CREATE UNIQUE INDEX idx_jobs_idempotency_key ON apalis.jobs USING btree (job_type, idempotency_key);


--
-- Name: lidx; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX lidx ON apalis.jobs USING btree (lock_by);


--
-- Name: lsidx; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX lsidx ON apalis.workers USING btree (last_seen);


--
-- Name: unique_job_id; Type: INDEX; Schema: apalis; Owner: -
--

CREATE UNIQUE INDEX unique_job_id ON apalis.jobs USING btree (id);


--
-- Name: unique_worker_id; Type: INDEX; Schema: apalis; Owner: -
--

CREATE UNIQUE INDEX unique_worker_id ON apalis.workers USING btree (id);


--
-- Name: wtidx; Type: INDEX; Schema: apalis; Owner: -
--

CREATE INDEX wtidx ON apalis.workers USING btree (worker_type);


--
-- Name: audit_events_by_workspace; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX audit_events_by_workspace ON public.audit_events USING btree (workspace_id, id);


--
-- Name: run_sources_by_source; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX run_sources_by_source ON public.run_sources USING btree (source_id);


--
-- Name: runs_by_network; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX runs_by_network ON public.runs USING btree (network_revision_id);


--
-- Name: runs_by_profiles; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX runs_by_profiles ON public.runs USING btree (profiles_revision_id);


--
-- Name: runs_by_state; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX runs_by_state ON public.runs USING btree (state, workspace_id);


--
-- Name: jobs notify_workers; Type: TRIGGER; Schema: apalis; Owner: -
--

CREATE TRIGGER notify_workers AFTER INSERT ON apalis.jobs FOR EACH ROW EXECUTE FUNCTION apalis.notify_new_jobs();


--
-- Name: jobs fk_worker_lock_by; Type: FK CONSTRAINT; Schema: apalis; Owner: -
--

ALTER TABLE ONLY apalis.jobs
    ADD CONSTRAINT fk_worker_lock_by FOREIGN KEY (lock_by) REFERENCES apalis.workers(id);


--
-- Name: datasets datasets_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.datasets
    ADD CONSTRAINT datasets_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id) ON DELETE CASCADE;


--
-- Name: members members_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id) ON DELETE CASCADE;


--
-- Name: result_blocks result_blocks_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.result_blocks
    ADD CONSTRAINT result_blocks_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- Name: result_tables result_tables_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.result_tables
    ADD CONSTRAINT result_tables_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- Name: revision_parts revision_parts_revision_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revision_parts
    ADD CONSTRAINT revision_parts_revision_id_fkey FOREIGN KEY (revision_id) REFERENCES public.revisions(id) ON DELETE CASCADE;


--
-- Name: revisions revisions_dataset_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.revisions
    ADD CONSTRAINT revisions_dataset_id_fkey FOREIGN KEY (dataset_id) REFERENCES public.datasets(id);


--
-- Name: run_sources run_sources_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.run_sources
    ADD CONSTRAINT run_sources_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- Name: run_sources run_sources_source_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.run_sources
    ADD CONSTRAINT run_sources_source_id_fkey FOREIGN KEY (source_id) REFERENCES public.runs(id);


--
-- Name: runs runs_network_revision_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_network_revision_id_fkey FOREIGN KEY (network_revision_id) REFERENCES public.revisions(id);


--
-- Name: runs runs_profiles_revision_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_profiles_revision_id_fkey FOREIGN KEY (profiles_revision_id) REFERENCES public.revisions(id);


--
-- Name: runs runs_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.runs
    ADD CONSTRAINT runs_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id);


--
-- Name: scenarios scenarios_network_revision_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_network_revision_id_fkey FOREIGN KEY (network_revision_id) REFERENCES public.revisions(id);


--
-- Name: scenarios scenarios_profiles_revision_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_profiles_revision_id_fkey FOREIGN KEY (profiles_revision_id) REFERENCES public.revisions(id);


--
-- Name: scenarios scenarios_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.scenarios
    ADD CONSTRAINT scenarios_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id);


--
-- Name: schedules schedules_scenario_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_scenario_id_fkey FOREIGN KEY (scenario_id) REFERENCES public.scenarios(id);


--
-- Name: schedules schedules_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT schedules_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id);


--
-- Name: shards shards_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.shards
    ADD CONSTRAINT shards_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- Name: stages stages_run_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.stages
    ADD CONSTRAINT stages_run_id_fkey FOREIGN KEY (run_id) REFERENCES public.runs(id) ON DELETE CASCADE;


--
-- Name: tokens tokens_workspace_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_workspace_id_fkey FOREIGN KEY (workspace_id) REFERENCES public.workspaces(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict o6mxYVfxikeAZIDMTjt6A2ZvSFB3rC9bcLOXMV5OrgtZrBMHR9P4lkdiUbpBdUA

