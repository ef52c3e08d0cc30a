import { watchRegions } from '../live.ts'
import { getLiveHost } from '../live-host.ts'

// A page that stayed open through an upgrade may have a main script without a host, which runs the regions itself.
if (getLiveHost()) watchRegions()
