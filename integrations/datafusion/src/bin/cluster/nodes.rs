//! The two kinds of process. A formula travels in the plan, so they need only the function.

use crate::Result;
use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use ballista_scheduler::{
    cluster::BallistaCluster, config::SchedulerConfig, scheduler_process::start_server,
};
use datafusion::execution::SessionState;
use datafusion::prelude::{SessionConfig, SessionContext};
use std::{net::SocketAddr, sync::Arc};

const HEARTBEAT_SECONDS: u64 = 2;

/// The place to register a parser of your own: every process must read formulas alike.
pub fn session(config: SessionConfig) -> datafusion::common::Result<SessionState> {
    let context =
        SessionContext::new_with_state(ballista_core::utils::default_session_builder(config)?);
    expr_datafusion::register(&context);
    Ok(context.state())
}

pub async fn scheduler(address: SocketAddr) -> Result<()> {
    let config = SchedulerConfig {
        bind_host: address.ip().to_string(),
        external_host: address.ip().to_string(),
        bind_port: address.port(),
        executor_timeout_seconds: 5 * HEARTBEAT_SECONDS,
        expire_dead_executor_interval_seconds: HEARTBEAT_SECONDS,
        override_session_builder: Some(Arc::new(session)),
        ..SchedulerConfig::default()
    };
    let cluster = BallistaCluster::new_from_config(&config).await?;
    Ok(start_server(cluster, address, Arc::new(config)).await?)
}

pub async fn executor(address: SocketAddr, control_port: u16, scheduler: SocketAddr) -> Result<()> {
    let config = ExecutorProcessConfig {
        bind_host: address.ip().to_string(),
        external_host: Some(address.ip().to_string()),
        port: address.port(),
        grpc_port: control_port,
        scheduler_host: scheduler.ip().to_string(),
        scheduler_port: scheduler.port(),
        scheduler_connect_timeout_seconds: 30,
        executor_heartbeat_interval_seconds: HEARTBEAT_SECONDS,
        override_function_registry: Some(Arc::new((&session(SessionConfig::new())?).into())),
        ..ExecutorProcessConfig::default()
    };
    Ok(start_executor_process(Arc::new(config)).await?)
}
