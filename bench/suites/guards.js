import { signIn } from '../protocols.js'
import { compareServers } from '../runner/throughput.js'
import { kingpost, servers } from '../servers.js'
import { echo } from '../workloads.js'

const contenders = {
  guarded: { ...kingpost('servers/guarded.ts'), signIn },
  unguarded: servers['Kingpost, REST'],
}

export async function* run(options) {
  yield {
    ...(await compareServers('Session, role and rate limit', contenders, echo, options)),
    ratios: [{ of: 'guarded', to: 'unguarded' }],
  }
}
