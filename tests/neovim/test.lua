-- Uses the server as a person at Neovim would, in a copy of examples/. See `run`.

local messages = {}
vim.lsp.handlers["window/showMessage"] = function(_, params) table.insert(messages, params.message) end

local function eventually(what, condition)
  assert(vim.wait(60000, condition, 20), "never saw " .. what)
end

local function keys(text)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(text, true, false, true), "mx", false)
end

local function open(file, pattern)
  vim.cmd("silent edit! " .. file)
  vim.fn.cursor(1, 1)
  if vim.bo.filetype:find("^lrr") then
    eventually("the server attach", function() return vim.bo.omnifunc ~= "" end)
  end
  if pattern then assert(vim.fn.search(pattern, "c") > 0, file .. " has no " .. pattern) end
end

local function lens(text)
  eventually("a lens with " .. text, function()
    for _, found in ipairs(vim.lsp.codelens.get(vim.api.nvim_get_current_buf())) do
      if found.command and found.command.title:find(text, 1, true) then return true end
    end
    -- Without a keyboard, the pause after typing has to be announced.
    vim.cmd("silent doautocmd CursorHold")
  end)
end

-- A term has three lenses, so Neovim asks which to run.
local function run_lens(text)
  lens(text)
  vim.ui.select = function(options, settings, choose)
    choose(vim.tbl_filter(function(option) return settings.format_item(option):find(text, 1, true) end, options)[1])
  end
  keys("grx")
end

local function diagnostic(code)
  local found
  eventually("the diagnostic " .. code, function()
    found = vim.tbl_filter(function(item) return item.code == code end, vim.diagnostic.get(0))[1]
    return found ~= nil
  end)
  return found
end

local tests = {}
local function test(name, body) table.insert(tests, { name = name, body = body }) end

test("an overlap is reported on the later rule", function()
  open("tour.m", "power(0, n)")
  assert(diagnostic("not-confluent").lnum == vim.fn.line(".") - 1)
end)

test("a lens shows the normal form, and running it gives a message", function()
  open("tour.m", "factorial(20)")
  run_lens("2432902008176640000")
  eventually("the result", function() return table.concat(messages):find("2432902008176640000") ~= nil end)
end)

test("the Steps lens gives a text document", function()
  open("tour.m", "factorial(20)")
  run_lens("Steps")
  eventually("the steps", function() return table.concat(messages):find("Steps of factorial(20)", 1, true) ~= nil end)
  local path = table.concat(messages):match("written out in (%S+%.txt)")
  eventually("their text", function()
    local lines = path and vim.fn.readfile(path) or vim.api.nvim_buf_get_lines(0, 0, -1, false)
    return table.concat(lines):find("Normal form, after 21 rule applications", 1, true) ~= nil
  end)
end)

test("a hover shows the normal form of a subterm", function()
  open("tour.m", "factorial(5)")
  keys("K")
  eventually("the hover", function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      if window ~= vim.api.nvim_get_current_win() and table.concat(lines):find("120") then return true end
    end
  end)
end)

test("a definition is found in an import", function()
  open("tour.m", "take(5")
  keys("gd")
  eventually("streams.m", function() return vim.fn.bufnr("streams.m") > 0 end)
  vim.cmd("cclose")
end)

test("an edit after astral characters is placed right", function()
  vim.fn.writefile({ "module wide", 'eval +(length("𝑥𝑦"), 1000) ;', "end module wide" }, "wide.lrr")
  open("wide.lrr", "1000")
  lens("1002")
  keys("r7")
  lens("7002")
  keys("cwnothing<Esc>b")
  assert(diagnostic("unknown-name").col == vim.fn.col(".") - 1)
end)

test("term files and the other formats are served", function()
  open("paper/fib.t")
  lens("10946")
  open("formats/peano.rec")
  lens("succ(succ(zero))")
  open("formats/group.ari")
  diagnostic("not-confluent")
end)

test("Objective-C and Perl are left alone", function()
  vim.fn.writefile({ "#import <Foundation/Foundation.h>", "@implementation Greeter", "@end" }, "greeter.m")
  vim.fn.writefile({ "#!/usr/bin/perl", "use Test::More;" }, "greeter.t")
  for file, filetype in pairs({ ["greeter.m"] = "objc", ["greeter.t"] = "perl" }) do
    open(file)
    assert(vim.bo.filetype == filetype, file .. " is " .. vim.bo.filetype)
  end
end)

local failed = 0
for _, each in ipairs(tests) do
  local passed, reason = pcall(each.body)
  failed = failed + (passed and 0 or 1)
  io.stdout:write(passed and "ok    " or "FAIL  ", each.name, passed and "" or ": " .. reason, "\n")
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(#tests - failed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
