-- PostgreSQL's image runs this once, on an empty volume.
\getenv password POSTGRES_PASSWORD

-- The product knows this password, so it must not open the superuser. `docker compose exec` needs none.
ALTER ROLE postgres PASSWORD NULL;

-- A superuser would bypass the row-level security that keeps accounts apart.
CREATE ROLE feedback_os LOGIN NOSUPERUSER NOBYPASSRLS PASSWORD :'password';
CREATE DATABASE feedback_os OWNER feedback_os;
