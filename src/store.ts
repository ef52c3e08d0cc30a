// The `kingpost/store` entry point: the memory, Redis and SQLite implementations of `Store`.

export { memoryStore } from './server/store/memory.ts'
export { redisStore } from './server/store/redis.ts'
export { sqliteStore } from './server/store/sqlite.ts'
export type { Store } from './server/store/store.ts'
