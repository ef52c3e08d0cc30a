import react from '@vitejs/plugin-react'
import { defineConfig } from 'vite'
import { kingpost } from '../../dist/vite.js'

export default defineConfig({
  plugins: [
    react(),
    kingpost({ entry: 'app.ts', client: 'src/generated/client.ts', tanstack: 'src/generated/queries.ts' }),
  ],
})
