//! The set-ups that companies really have: managed Postgres, poolers and proxies.

use std::time::Duration;

use sqlx::raw_sql;

use crate::support::*;

const PRICE: &str = "price @/examples/three-bus";

#[tokio::test(flavor = "multi_thread")]
async fn pgbouncer_works_in_session_mode_and_in_transaction_mode() {
    for mode in ["session", "transaction"] {
        let Some(postgres) = Postgres::start() else { return };
        let Some(pooler) = Proxy::pgbouncer(&postgres, mode).await else { return };
        let (desk, url) =
            (Desk::new(), postgres.url().replace(&format!("127.0.0.1:{}", postgres.port()), &pooler.address));
        let serve = format!("serve --db {url}");
        let servers = std::thread::scope(|scope| {
            [(); 2].map(|()| scope.spawn(|| desk.service(&serve))).map(|thread| thread.join().unwrap())
        });
        let expected = desk.ok(PRICE);
        for on in [
            format!("--server {}", servers[0].address),
            format!("--server {}", servers[1].address),
            format!("--db {url}"),
        ] {
            assert_eq!(desk.ok(&format!("{PRICE} {on}")), expected, "{mode}");
        }
        assert!(servers.iter().all(|server| !server.log().contains("WARN")), "{mode}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_role_that_cannot_create_serves_a_database_that_its_owner_has_migrated() {
    let Some(postgres) = Postgres::start() else { return };
    let (desk, mut owner) = (Desk::new(), postgres.connect().await);
    raw_sql("CREATE ROLE service LOGIN PASSWORD 'x'; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
        .execute(&mut owner)
        .await
        .unwrap();
    let url = format!("postgres://service:x@127.0.0.1:{}/postgres", postgres.port());
    desk.refuses(&format!("run list --db {url}"), "run `headroom migrate`");
    desk.ok(&format!("migrate --db {}", postgres.url()));
    // As docs/operations.md gives it.
    raw_sql("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO service")
        .execute(&mut owner)
        .await
        .unwrap();
    let server = desk.service(&format!("serve --db {url}"));
    desk.ok(&format!("{PRICE} --server {}", server.address));
    desk.ok(&format!("run verify 1 --db {url}"));
}

#[tokio::test(flavor = "multi_thread")]
async fn extensions_may_be_in_another_schema_and_so_may_the_tables() {
    let Some(postgres) = Postgres::start() else { return };
    let (desk, mut owner) = (Desk::new(), postgres.connect().await);
    let sql = "CREATE SCHEMA extensions; CREATE EXTENSION hstore SCHEMA extensions; CREATE EXTENSION pgcrypto SCHEMA extensions;
               CREATE SCHEMA pricing; ALTER ROLE headroom SET search_path = pricing";
    raw_sql(sql).execute(&mut owner).await.unwrap();
    desk.ok(&format!("{PRICE} --db {}", postgres.url()));
    assert_eq!(raw_sql("SELECT id FROM pricing.runs").fetch_all(&mut owner).await.unwrap().len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_certificate_of_postgres_is_checked_as_libpq_checks_it() {
    let Some(postgres) = Postgres::start() else { return };
    let desk = Desk::new();
    for name in ["wrong", "right"] {
        let made = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
        desk.write(&format!("{name}.pem"), made.cert.pem());
        desk.write(&format!("{name}/.postgresql/root.crt"), made.cert.pem());
        postgres.use_tls(&made.cert.pem(), &made.signing_key.serialize_pem());
    }
    let cases = [
        ("127.0.0.1", "sslmode=require", "", true),
        ("127.0.0.1", "sslmode=require&sslrootcert=right.pem", "", true),
        ("127.0.0.1", "sslmode=require&sslrootcert=wrong.pem", "", false),
        ("127.0.0.1", "sslmode=require&sslrootcert=absent.pem", "", false),
        ("127.0.0.1", "", "PGSSLMODE=require PGSSLROOTCERT=wrong.pem", false),
        ("127.0.0.1", "sslmode=require", "HOME=wrong", false),
        ("127.0.0.1", "sslmode=verify-ca", "HOME=right", true),
        ("127.0.0.1", "sslmode=verify-ca", "SSL_CERT_FILE=right.pem", false),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert=wrong.pem", "SSL_CERT_FILE=right.pem", false),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert=right.pem", "", false),
        ("localhost", "sslmode=verify-full&sslrootcert=right.pem", "", true),
        ("localhost", "sslrootcert=system", "SSL_CERT_FILE=right.pem", true),
        ("localhost", "sslrootcert=system", "SSL_CERT_FILE=wrong.pem", false),
        ("localhost", "sslmode=require&sslrootcert=system", "SSL_CERT_FILE=right.pem", false),
    ];
    for (host, query, variables, connects) in cases {
        let mut command =
            desk.command(&format!("run list --db '{}?{query}'", postgres.url().replace("127.0.0.1", host)));
        let output = command
            .env("HOME", "nowhere")
            .envs(variables.split(' ').filter_map(|pair| pair.split_once('=')))
            .output()
            .unwrap();
        assert_eq!(
            output.status.success(),
            connects,
            "{query} {variables}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_compose_files_settings_take_any_password() {
    let Some(postgres) = Postgres::start() else { return };
    raw_sql("CREATE DATABASE headroom").execute(&mut postgres.connect().await).await.unwrap();
    raw_sql("ALTER ROLE headroom PASSWORD 'p@ss/w:rd#?%zz &'").execute(&mut postgres.connect().await).await.unwrap();
    let compose = std::fs::read_to_string(in_repository("compose.yaml")).unwrap();
    let front = compose.split("  front:").nth(1).unwrap().replace("${POSTGRES_PASSWORD}", "p@ss/w:rd#?%zz &");
    let front = front.replace("@postgres/", &format!("@127.0.0.1:{}/", postgres.port()));
    let variables = front.lines().filter_map(|line| line.trim().split_once(": "));
    let desk = Desk::new();
    let output = desk
        .command("run list")
        .envs(variables.filter(|(name, _)| ["HEADROOM_DB", "PGPASSWORD"].contains(name)))
        .output()
        .unwrap();
    assert!(output.status.success() && !desk.path("headroom.db").exists(), "{output:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn large_uploads_pass_nginx_with_its_defaults() {
    let desk = Desk::new();
    let server = desk.service("serve");
    let Some(nginx) = Proxy::nginx(&server.address, "").await else { return };
    desk.write_network("region", &headroom_synthetic::region(1, 9_000));
    let year = std::fs::File::create(desk.path("year.csv")).unwrap();
    headroom_formats::write_profiles(&headroom_synthetic::profiles(1, 365, 600), year).unwrap();
    for upload in ["network upload region", "profile upload year.csv"] {
        let proxied = desk.json(&format!("{upload} --server {}", nginx.address));
        assert_eq!(proxied["sha256"], desk.json(&format!("{upload} --db direct.db"))["sha256"]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn long_calls_outlast_the_patience_of_nginx() {
    let (desk, worker) = (Desk::new(), format!("127.0.0.1:{}", free_port()));
    desk.ok(PRICE);
    let server = desk.service(&format!("serve --worker {worker}"));
    let Some(nginx) = Proxy::nginx(&server.address, "grpc_read_timeout 5s;").await else { return };
    let commands = ["run verify 1", "explain 1 2", "report 1"]
        .map(|line| desk.spawn(&format!("{line} --server {}", nginx.address)));
    tokio::time::sleep(Duration::from_secs(7)).await;
    let _worker = desk.service(&format!("worker --listen {worker}"));
    for mut command in commands {
        assert!(command.exit().await.success());
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_proxys_error_is_worded_as_one() {
    let desk = Desk::new();
    let server = desk.service("serve");
    let Some(nginx) = Proxy::nginx(&server.address, "client_max_body_size 1k;").await else { return };
    let upload = format!("network upload @/examples/south-wales --server {}", nginx.address);
    desk.refuses(&upload, "answered HTTP 413 Payload Too Large: the request is larger than it allows");
    drop(server);
    desk.refuses(&upload, "answered HTTP 502 Bad Gateway: it cannot reach the server");
}

async fn a_backup_made_while_serving_is_restored_whole(database: &Database) {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --db {}", database.url()));
    for line in [PRICE, "run publish 1 --year 2027/28"] {
        desk.ok(&format!("{line} --server {}", server.address));
    }
    let copy = desk.path("copy").display().to_string();
    let restored = match database {
        Database::Sqlite(_) => {
            let Some(sqlite) = find_program("sqlite3") else { return };
            assert!(
                std::process::Command::new(sqlite)
                    .args([database.url(), format!(".backup {copy}")])
                    .status()
                    .unwrap()
                    .success()
            );
            copy
        }
        Database::Postgres(postgres) => {
            let url = format!("{}_restored", postgres.url());
            postgres.client("pg_dump", &["-Fc", "-f", &copy, &postgres.url()]);
            database.execute("CREATE DATABASE postgres_restored").await;
            postgres.client("pg_restore", &["-d", &url, &copy]);
            url
        }
    };
    assert_eq!(
        desk.json(&format!("run get 1 --db {restored}")),
        desk.json(&format!("run get 1 --server {}", server.address))
    );
    assert!(desk.ok(&format!("run verify 1 --db {restored}")).contains("gives the same"));
}

on_both_databases!(a_backup_made_while_serving_is_restored_whole);

#[tokio::test(flavor = "multi_thread")]
async fn a_watch_with_no_news_repeats_the_run() {
    let desk = Desk::new();
    let server = desk.service(&format!("serve --worker 127.0.0.1:{}", free_port()));
    let client = Client::of(&server);
    let name =
        client.create(spec(&client.upload("n", read_example("three-bus")).await, "flow", serde_json::json!({}))).await;
    client.until(&name, "it says why it waits", |run| run.waiting_reason.contains("is down")).await;
    let request = headroom_proto::v1::WatchRunRequest { name, ..Default::default() };
    let mut stream = client.runs().watch_run(request).await.unwrap().into_inner();
    let first = stream.message().await.unwrap();
    assert_eq!(tokio::time::timeout(Duration::from_secs(60), stream.message()).await.unwrap().unwrap(), first);
}
