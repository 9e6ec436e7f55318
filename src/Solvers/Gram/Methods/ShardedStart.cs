namespace NativeSdp;

/// <summary>
/// A start for sharded distances. Placing points one at a time needs the graph in one process, so the first gets a thin
/// one: the shortest distances from each point to earlier ones, which take about as much memory as the factors.
/// </summary>
internal static class ShardedStart
{
    private const int Neighbours = 32, MostIterations = 100;

    /// <summary>The same on every process; null if the options call for no such start, or none was found.</summary>
    public static GramFactor? Find(GramProblem problem, GramOptions options, CancellationToken cancellation)
    {
        if (!problem.Structure.AreDistances
            || options is not { Method: GramMethod.Auto, IsNoisy: false, Resumed: null })
        {
            return null;
        }

        Shards shards = problem.Structure.Shards;
        MatrixEntry[] thin = [.. shards.Concatenate(Thin(problem.DistinctEntries())).Where(_ => shards.IsFirst)];
        GramFactor? found = shards.IsFirst ? Locate(problem.Order, thin, options, cancellation) : null;
        int rank = (int)shards.Max(found?.Rank ?? 0);
        if (rank == 0)
        {
            return null;
        }

        found ??= GramFactor.Zero(problem.Order, rank);
        shards.Broadcast(found.Block.Span);
        return found;
    }

    /// <summary>The entries come row by row, and no other process has any of those rows.</summary>
    private static MatrixEntry[] Thin(MatrixEntry[] entries)
    {
        int kept = 0;
        for (int first = 0, end = 0; first < entries.Length; first = end)
        {
            while (end < entries.Length && entries[end].Row == entries[first].Row)
            {
                end++;
            }

            Span<MatrixEntry> row = entries.AsSpan(first..end);
            row.Sort((one, other) => (one.Value, one.Column).CompareTo((other.Value, other.Column)));
            row = row[..Math.Min(row.Length, Neighbours)];
            row.CopyTo(entries.AsSpan(kept));
            kept += row.Length;
        }

        return entries[..kept];
    }

    private static GramFactor? Locate(
        int order, MatrixEntry[] thin, GramOptions options, CancellationToken cancellation)
    {
        try
        {
            return GramCompletion.Solve(GramProblem.FromDistances(order, thin), options with
            {
                MaxRank = options.Rank ?? Math.Min(3, options.MaxRank ?? 3),
                MaxIterations = Math.Min(MostIterations, options.MaxIterations ?? MostIterations),
                Progress = null,
                Checkpoints = null,
            }, cancellation).Factor;
        }
        catch (Exception error) when (error is DisconnectedException or InsufficientMemoryException)
        {
            return null;
        }
    }
}
