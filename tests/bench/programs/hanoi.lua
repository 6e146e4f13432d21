-- A table of one item stands for a reference.
local function move(from, to, work)
  from[1] = from[1] - 1
  to[1] = to[1] + 1
  work[1] = work[1] + to[1]
end
local function hanoi(n, from, to, spare, work)
  if n == 0 then return end
  hanoi(n - 1, from, spare, to, work)
  move(from, to, work)
  hanoi(n - 1, spare, to, from, work)
end
local work = { 0 }
hanoi(22, { 22 }, { 0 }, { 0 }, work)
print(work[1])
