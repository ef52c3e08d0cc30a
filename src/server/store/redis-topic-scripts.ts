// The operations on a topic, in Lua. A prelude says how the topic is stored, and the operations are the same for a
// single Redis and a cluster. As in redis-scripts.ts, a script that stores something does so with its first write.

// On a single Redis, a topic has two keys: a stream of its events, and a hash with its epoch and latest event number.
const singlePrelude = `
  local events, head = KEYS[1], KEYS[2]
  local function readHead() return unpack(redis.call('HMGET', head, 'epoch', 'number')) end
  local function restart(epoch)
    redis.call('HSET', head, 'epoch', epoch, 'number', 0)
    redis.call('DEL', events)
  end
  local function append(epoch, number, backlog, record)
    redis.call('XADD', events, 'MAXLEN', backlog, number .. '-0', 'record', record)
    redis.call('HSET', head, 'number', number)
  end
`

// In a cluster, a topic has only its stream, because a cluster refuses a script with two keys while their slot moves.
// Each entry has the epoch, and the entry 0-1 holds the epoch until there is an event.
const clusterPrelude = `
  local events = KEYS[1]
  local function readHead()
    local last = redis.call('XREVRANGE', events, '+', '-', 'COUNT', 1)[1]
    if not last then return false, false end
    return last[2][4] or false, string.match(last[1], '^%d+')
  end
  local function restart(epoch)
    if redis.call('EXISTS', events) == 1 then redis.call('DEL', events) end
    redis.call('XADD', events, '0-1', 'record', '', 'epoch', epoch)
  end
  local function append(epoch, number, backlog, record)
    redis.call('XADD', events, 'MAXLEN', backlog, number .. '-0', 'record', record, 'epoch', epoch)
  end
`

const sharedPrelude = `
  local function keep(ttl)
    for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, ttl) end
  end
`

// One atomic script numbers, stores and publishes an event, so every process sees the events in the same order.
const add = `
  local newEpoch, ttl, backlog, channel, record = unpack(ARGV)
  local epoch, latest = readHead()
  if not epoch then
    epoch, latest = newEpoch, 0
    restart(epoch)
    keep(ttl)
  end

  local number = string.format('%d', latest + 1)
  append(epoch, number, backlog, record)
  keep(ttl)
  redis.call('PUBLISH', channel, epoch .. ' ' .. number .. ' ' .. record)`

// After a failover or a restore, Redis may lack an event that a process has seen, or have another event under its
// number. A new epoch then starts, because event numbers would otherwise be used twice.
const head = `
  local newEpoch, ttl, seenEpoch, seenHead, sampleNumber, sampleHash = unpack(ARGV)
  local epoch, latest = readHead()
  local function isRolledBack()
    if epoch ~= seenEpoch then return false end
    if tonumber(latest) < tonumber(seenHead) then return true end
    local sample = sampleNumber and redis.call('XRANGE', events, sampleNumber, sampleNumber)[1]
    return sample and redis.sha1hex(sample[2][2]) ~= sampleHash
  end

  if not epoch or isRolledBack() then
    epoch, latest = newEpoch, '0'
    restart(epoch)
  end
  keep(ttl)
  return { epoch, latest }`

const read = `
  local epoch = readHead()
  return { epoch, redis.call('XRANGE', events, ARGV[1], '+', 'COUNT', 100) }`

export const singleTopicScripts: Record<string, string> = createScripts(singlePrelude + sharedPrelude)
export const clusterTopicScripts: Record<string, string> = createScripts(clusterPrelude + sharedPrelude)

function createScripts(prelude: string): Record<string, string> {
  return {
    topicAdd: prelude + add,
    topicHead: prelude + head,
    topicRead: prelude + read,
    topicProbe: `${prelude + add}
      redis.call('DEL', unpack(KEYS))`,
  }
}
