import { createApp, group, mutation, query } from 'kingpost'
import { sqliteStore } from 'kingpost/store'
import { authenticate, currentAccount, signIn, signOut, signUp } from './accounts.ts'
import { databaseFile } from './database.ts'
import { addTodo, getTodo, listTodos, removeTodo, updateTodo, watchTodos } from './todos.ts'

const minute = 60_000

export default createApp({
  api: {
    account: {
      signUp: mutation(signUp, { rateLimit: { limit: 10, window: minute } }),
      signIn: mutation(signIn, { rateLimit: { limit: 10, window: minute, key: (ctx) => ctx.ip } }),
      signOut: mutation(signOut),
      current: query(currentAccount),
    },
    todos: group(
      {
        list: query(listTodos),
        get: query(getTodo),
        add: mutation(addTodo),
        update: mutation(updateTodo),
        remove: mutation(removeTodo),
        watch: query(watchTodos),
      },
      { auth: true },
    ),
  },
  authenticate,
  session: { ttl: 7 * 24 * 60 * minute, rolling: true },
  // Sessions outlive a restart: in Redis if there is one, and else beside the todos.
  store: process.env.REDIS_URL ? undefined : sqliteStore(databaseFile),
})
