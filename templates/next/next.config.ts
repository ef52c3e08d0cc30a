import { withKingpost } from 'kingpost/next'
import type { NextConfig } from 'next'

const config: NextConfig = {}

export default withKingpost(config, {
  entry: 'server/app.ts',
  server: 'generated/server.ts',
  client: 'generated/client.ts',
})
