/** Creates a problem response (RFC 9457) for an error that happens where there is no exchange, or no app yet. */
export function createProblemResponse(status: 400 | 500, detail: string): Response {
  const [title, code] = status === 400 ? ['Bad Request', 'INVALID_REQUEST'] : ['Internal Server Error', 'INTERNAL']
  const headers = { 'content-type': 'application/problem+json', 'cache-control': 'no-store' }
  return new Response(JSON.stringify({ type: 'about:blank', title, status, code, detail }), { status, headers })
}
