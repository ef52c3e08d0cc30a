-- Posts the first argument as JSON. Given a second, counts the replies that differ from it. Prints a JSON summary.
local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  wrk.method = "POST"
  wrk.headers["Content-Type"] = "application/json"
  wrk.body = args[1]
  wrong = 0

  -- wrk hands replies to Lua only if `response` exists, which costs time.
  if args[2] then
    response = function(status, _, body)
      if status ~= 200 or body ~= args[2] then wrong = wrong + 1 end
    end
  end
end

function done(summary)
  local errors, wrong = summary.errors, 0
  for _, thread in ipairs(threads) do wrong = wrong + thread:get("wrong") end

  print(string.format(
    '{"calls":%d,"microseconds":%d,"errors":{"socket":%d,"timeout":%d,"bad status":%d,"wrong reply":%d}}',
    summary.requests, summary.duration, errors.connect + errors.read + errors.write, errors.timeout, errors.status, wrong
  ))
end
