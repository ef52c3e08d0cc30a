import { createApp, mutation, query } from 'kingpost'
import { addTodo, getTodo, listTodos, removeTodo, updateTodo } from './todos.ts'

export default createApp({
  api: {
    todos: {
      list: query(listTodos),
      get: query(getTodo),
      add: mutation(addTodo),
      update: mutation(updateTodo),
      remove: mutation(removeTodo),
    },
  },
})
