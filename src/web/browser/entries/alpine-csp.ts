import Alpine from '@alpinejs/csp'
import { startAlpine } from '../start-alpine.ts'

startAlpine(Alpine)
