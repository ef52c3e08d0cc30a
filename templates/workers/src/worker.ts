import { app } from './app.gen.ts'

export default { fetch: app.fetch }
