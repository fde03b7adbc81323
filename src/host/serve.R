# Serves a user's R functions to one rank. usage: Rscript serve.R REQUESTS REPLIES FILE
# The global environment is left to the user's file, and none of its names can hide one that is used here.
local(envir = new.env(parent = baseenv()), { # nolint: cyclocomp_linter.
  arguments <- commandArgs(trailingOnly = TRUE)
  requests <- file(arguments[1], "rb", raw = TRUE)
  replies <- file(arguments[2], "wb", raw = TRUE)
  folder <- getwd()
  process <- Sys.getpid()
  is_loaded <- FALSE

  read_count <- function() readBin(requests, "integer")
  read_text <- function() `Encoding<-`(rawToChar(readBin(requests, "raw", read_count())), "UTF-8")
  read_value <- function() {
    switch(rawToChar(readBin(requests, "raw")),
      T = read_text(),
      I = as.numeric(read_text()),
      N = readBin(requests, "double"),
      B = read_count() != 0,
      L = as_vector(lapply(seq_len(read_count()), function(k) read_value())),
      M = {
        shape <- readBin(requests, "integer", 2)
        matrix(readBin(requests, "double", prod(shape)), shape[1], byrow = TRUE)
      }
    )
  }
  as_vector <- function(x) if (all(lengths(x) == 1) && length(unique(lapply(x, class))) == 1) unlist(x) else x

  encode_counts <- function(...) writeBin(as.integer(c(...)), raw())
  encode_text <- function(text) {
    bytes <- charToRaw(enc2utf8(substr(paste(text, collapse = "\n"), 1, 100000)))
    c(encode_counts(length(bytes)), bytes)
  }
  encode_value <- function(value) {
    if (is.character(value) && is.null(dim(value))) return(c(charToRaw("T"), encode_text(value)))
    if (length(dim(value)) == 2) value <- as.matrix(value)
    if (!is.numeric(value) && !is.logical(value)) {
      stop("the function returned a value of type ", typeof(value), ", not real numbers")
    }
    if (is.matrix(value)) {
      return(c(charToRaw("M"), encode_counts(dim(value)), writeBin(as.double(t(value)), raw())))
    }
    if (length(value) != 1) stop("the function returned ", length(value), " numbers that are not a matrix")
    c(charToRaw("N"), writeBin(as.double(value), raw()))
  }
  encode_message <- function(fields) {
    encoded <- Map(function(name, value) c(encode_text(name), encode_value(value)), names(fields), fields)
    c(encode_counts(length(fields)), unlist(encoded, use.names = FALSE))
  }

  # source() would stop, with only a warning, at the first letter that the locale lacks.
  load <- function(path) {
    lines <- sub("^\\xef\\xbb\\xbf", "", readLines(path, warn = FALSE), perl = TRUE, useBytes = TRUE)
    lines <- iconv(lines, if (all(validUTF8(lines))) "UTF-8" else "latin1", "UTF-8")
    eval(parse(text = lines, srcfile = srcfilecopy(path, lines), encoding = "UTF-8"), globalenv())
  }

  find <- function(name) {
    if (!is_loaded) load(arguments[3])
    is_loaded <<- TRUE
    found <- get0(name, globalenv(), mode = "function", inherits = FALSE)
    if (is.null(found)) stop(basename(arguments[3]), " has no function ", name)
    found
  }

  packages <- function() {
    names <- sort(.packages(all.available = TRUE))
    versions <- vapply(names, function(name) utils::packageDescription(name, fields = "Version"), "")
    c(R.version.string, paste0(names, "==", versions))
  }

  describe <- function(request) {
    if (!is.null(request[[".packages"]])) return(list(.packages = packages()))
    parameters <- formals(find(request[[".describe"]]))
    is_required <- vapply(parameters, function(default) identical(deparse(default), ""), NA)
    as.list(is_required & names(parameters) != "...")
  }

  run <- function(request) {
    options <- request[!startsWith(names(request), ".")]
    # By name, so that neither an error nor substitute() spells out the numbers.
    given <- list2env(list(signals = request[[".signals"]]), parent = globalenv())
    first <- if (!is.null(given$signals)) quote(signals)
    expression <- as.call(c(as.name(request[[".call"]]), first, options))
    set.seed(request[[".seed"]])
    setwd(folder)
    start <- Sys.time()
    result <- eval(expression, given)
    seconds <- as.numeric(Sys.time()) - as.numeric(start)
    if (!is.list(result) || is.data.frame(result)) result <- list(result)
    keys <- if (is.null(names(result))) character(length(result)) else names(result)
    names(result) <- ifelse(keys == "", seq_along(result), keys)
    c(list(.seconds = seconds), Filter(Negate(is.null), result))
  }

  # Only the user's files keep their source.
  users_line <- function(calls) {
    lines <- Filter(Negate(is.null), lapply(calls, attr, "srcref"))
    if (length(lines) == 0) return("")
    line <- lines[[length(lines)]]
    sprintf(", at %s:%d: %s", utils::getSrcFilename(line), line[1], substr(as.character(line)[1], 1, 60))
  }

  answer <- function(request) {
    place <- ""
    tryCatch(
      withCallingHandlers(
        encode_message(if (is.null(request[[".call"]])) describe(request) else run(request)),
        error = function(error) place <<- users_line(sys.calls())
      ),
      error = function(error) {
        message("Error: ", conditionMessage(error), place)
        encode_message(list(.error = paste0(substr(conditionMessage(error), 1, 140), place)))
      }
    )
  }

  # Else warnings would wait for the script's end.
  options(warn = 1)
  while (length(count <- read_count())) {
    request <- list()
    for (k in seq_len(count)) {
      name <- read_text()
      request[[name]] <- read_value()
    }
    reply <- answer(request)
    flush(stdout())
    # A fork that returns from the function must not answer too.
    if (Sys.getpid() != process) tools::pskill(Sys.getpid(), tools::SIGKILL)
    writeBin(reply, replies)
    flush(replies)
  }
})
