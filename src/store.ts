export { memoryStore } from './store/memory.ts'
export { redisStore } from './store/redis.ts'
export { sqliteStore } from './store/sqlite.ts'
export type { Store } from './store/store.ts'
