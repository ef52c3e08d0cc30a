import { checkRefusal, checkResult } from './check.js'
import { withServer } from './server.js'
import { runWrk } from './wrk.js'

/** Gives calls a second. Each measurement has a fresh process, so one lucky JIT outcome cannot decide every round. */
export function measure(contender, workload, { cores, connections, seconds, warmUpSeconds }) {
  const { protocol } = contender

  return withServer(contender, cores.server, async (origin) => {
    const expected = await checkResult(origin, protocol, workload)
    if (contender.validates) await checkRefusal(origin, protocol, workload)

    const { path, body } = protocol.request(workload.name, workload.input)
    const load = { url: origin + path, body: JSON.stringify(body), core: cores.load, connections }

    // A JSON-RPC failure has status 200, so only its body gives it away. Reading bodies slows wrk: the warm-up does it.
    await runWrk({ ...load, seconds: warmUpSeconds, expected })
    return runWrk({ ...load, seconds })
  })
}
