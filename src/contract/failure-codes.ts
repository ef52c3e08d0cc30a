/** Kingpost's own failure codes, with the HTTP status and JSON-RPC error number of each. */
export const builtInFailures = {
  PARSE_ERROR: { status: 400, rpc: -32700 },
  INVALID_REQUEST: { status: 400, rpc: -32600 },
  METHOD_NOT_FOUND: { status: 404, rpc: -32601 },
  INVALID_INPUT: { status: 422, rpc: -32602 },
  INTERNAL: { status: 500, rpc: -32603 },
  UNAUTHORIZED: { status: 401, rpc: -32001 },
  FORBIDDEN: { status: 403, rpc: -32005 },
  RATE_LIMITED: { status: 429, rpc: -32002 },
  TIMEOUT: { status: 504, rpc: -32003 },
  NOT_FOUND: { status: 404, rpc: -32004 },
  TOO_LARGE: { status: 413, rpc: -32004 },
  UNAVAILABLE: { status: 503, rpc: -32004 },
  GAP: { status: 410, rpc: -32004 },
  NOT_RESUMABLE: { status: 409, rpc: -32004 },
  ABORTED: { status: 499, rpc: -32004 },
} as const

/** Returns the HTTP status and JSON-RPC error number of a code. An app's own codes get the defaults. */
export function getFailureCodes(code: string): { status: number; rpc: number } {
  return Object.hasOwn(builtInFailures, code) ? builtInFailures[code as 'INTERNAL'] : { status: 400, rpc: -32004 }
}
