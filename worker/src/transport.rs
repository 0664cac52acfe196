//! Serving and reaching gRPC services, over TCP or inside one process.

use std::time::Duration;

use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Channel, ClientTlsConfig, Endpoint, Error, Server, ServerTlsConfig};

const PIPE_BYTES: usize = 1 << 20;
const CONNECT_WAIT: Duration = Duration::from_secs(5);
const PING_INTERVAL: Duration = Duration::from_secs(10);
const MAX_STREAMS: u32 = 256;
/// Enough for a token that lists a thousand groups.
const MAX_HEADER_BYTES: u32 = 64 << 10;

/// Adds both versions of standard reflection, which lists these services and health.
pub fn with_reflection(routes: Routes, services: &[String]) -> Routes {
    let builder = || {
        let builder = tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(headroom_proto::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET);
        services
            .iter()
            .fold(builder.with_service_name("grpc.health.v1.Health"), |builder, name| builder.with_service_name(name))
    };
    let built = "the descriptors were made by the build";
    routes.add_service(builder().build_v1().expect(built)).add_service(builder().build_v1alpha().expect(built))
}

/// Serves until `stop`, and then until the calls under way have ended. It fails at once if the TLS settings are bad.
pub fn serve(
    routes: Routes,
    listener: TcpListener,
    tls: Option<ServerTlsConfig>,
    stop: CancellationToken,
) -> Result<impl Future<Output = Result<(), Error>>, Error> {
    let mut server = Server::builder()
        .http2_keepalive_interval(Some(PING_INTERVAL))
        .max_concurrent_streams(MAX_STREAMS)
        .http2_max_header_list_size(MAX_HEADER_BYTES);
    if let Some(tls) = tls {
        server = server.tls_config(tls)?;
    }
    let incoming = TcpIncoming::from(listener).with_nodelay(Some(true));
    Ok(server.add_routes(routes).serve_with_incoming_shutdown(incoming, stop.cancelled_owned()))
}

/// Serves on a pipe in memory, which no other process can reach, for as long as the channel lives.
pub fn in_process(routes: Routes) -> Channel {
    let (connect, connections) = tokio::sync::mpsc::channel(1);
    let incoming = ReceiverStream::new(connections).map(Ok::<_, std::io::Error>);
    tokio::spawn(Server::builder().add_routes(routes).serve_with_incoming(incoming));
    Endpoint::from_static("http://in-process").connect_with_connector_lazy(tower::service_fn(move |_| {
        let connect = connect.clone();
        async move {
            let (client, server) = tokio::io::duplex(PIPE_BYTES);
            connect.send(server).await.map_err(std::io::Error::other)?;
            Ok::<_, std::io::Error>(TokioIo::new(client))
        }
    }))
}

/// A channel that connects when it is used, and notices a peer that has gone silent.
pub fn channel(url: String, tls: Option<ClientTlsConfig>) -> Result<Channel, Error> {
    let mut endpoint =
        Endpoint::from_shared(url)?.connect_timeout(CONNECT_WAIT).http2_keep_alive_interval(PING_INTERVAL);
    if let Some(tls) = tls {
        endpoint = endpoint.tls_config(tls)?;
    }
    Ok(endpoint.connect_lazy())
}

/// A status's message with its root cause, which is where a transport error says what happened.
pub fn describe(status: &tonic::Status) -> String {
    match std::iter::successors(std::error::Error::source(status), |error| error.source())
        .last()
        .map(ToString::to_string)
    {
        Some(root) if !status.message().contains(&root) => format!("{}: {root}", status.message()),
        _ => status.message().into(),
    }
}
