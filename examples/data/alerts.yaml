server error: status >= 500 and path.starts_with('/api')
slow: timing.total_ms > 800 and method not in ['OPTIONS', 'HEAD']
scanner: agent.lower().matches('sqlmap|nikto')
