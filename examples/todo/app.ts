import { createApp, group, mutation, query } from 'kingpost'
import { sqliteStore } from 'kingpost/store'
import { authenticate, currentAccount, signIn, signOut, signUp } from './accounts.ts'
import { databaseFile } from './database.ts'
import { attachFile, downloadFile, exportTodos } from './files.ts'
import { signInPage, signUpPage } from './pages/account.tsx'
import { Layout } from './pages/layout.tsx'
import { editRow, rename, setDone, showRow } from './pages/row.tsx'
import { liveList, todosPage } from './pages/todos.tsx'
import { addTodo, getTodo, listTodos, removeTodo, updateTodo, watchTodos } from './todos.ts'

const minute = 60_000

export default createApp({
  about: { title: 'Todos', version: '1.0.0' },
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
  pages: {
    '/sign-in': signInPage,
    '/sign-up': signUpPage,
    signedIn: group({ '/': todosPage, '/todos/:id/file': downloadFile }, { auth: true }),
  },
  actions: group({ liveList, setDone, editRow, showRow, rename, attachFile, exportTodos }, { auth: true }),
  layout: Layout,
  signInPage: '/sign-in',
  theme: 'ocean',
  limits: { upload: 10 * 2 ** 20 },
  authenticate,
  session: { ttl: 7 * 24 * 60 * minute, rolling: true },
  // Sessions outlive a restart: in Redis if there is one, and else beside the todos.
  store: process.env.REDIS_URL ? undefined : sqliteStore(databaseFile),
})
