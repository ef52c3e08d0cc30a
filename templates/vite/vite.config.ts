import react from '@vitejs/plugin-react'
import { kingpost } from 'kingpost/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [react(), kingpost({ entry: 'app.ts', client: 'src/generated/client.ts' })],
})
