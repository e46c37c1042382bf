import { type DestinationStream, type Logger, pino } from 'pino';

const TOKEN = /\b(gh[opsur]_|github_pat_)[\w.-]+|\beyJ[\w-]+\.[\w-]+\.[\w-]+/g;

/** Errors of Octokit and Probot carry whole requests and webhook payloads, so only these fields are kept. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { name, message, stack, cause } = error;
  return { type: name, message, stack, cause: cause instanceof Error ? cause.message : cause };
}

/** For a person at a terminal: only the messages. */
export const MESSAGES_ONLY: DestinationStream = {
  write: (line) => void process.stdout.write(`${(JSON.parse(line) as { msg?: string }).msg ?? ''}\n`),
};

/** One JSON object a line. Nothing hands a token to the log; the mask is for a server that quotes one in an error. */
export function createLog(level: string, destination?: DestinationStream): Logger {
  return pino(
    {
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
      hooks: { streamWrite: (line) => line.replace(TOKEN, '[token]') },
    },
    destination,
  );
}
