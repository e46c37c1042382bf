import lockfile from 'proper-lockfile';

export interface Lock {
  /** Aborts if this process was silent for so long that another may hold the lock now. */
  lost: AbortSignal;
  release: () => Promise<void>;
}

/** Locks `path` across processes, or gives undefined while another holds it. A dead holder's lock lapses after the lease. */
export async function tryLock(path: string, leaseMs: number): Promise<Lock | undefined> {
  const lost = new AbortController();
  try {
    const release = await lockfile.lock(path, {
      realpath: false,
      stale: leaseMs,
      update: leaseMs / 4,
      onCompromised: (error) => lost.abort(error),
    });
    return { lost: lost.signal, release: async () => (lost.signal.aborted ? undefined : release()) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ELOCKED') return undefined;
    throw error;
  }
}
