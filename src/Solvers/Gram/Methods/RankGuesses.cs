namespace NativeSdp;

/// <summary>What the count of unknowns, and the eigenvalues of a diagonalised point, say about its true rank.</summary>
internal static class RankGuesses
{
    /// <summary>The paper's FR: the unknowns of a matrix of this rank, for each constraint.</summary>
    public static double FreedomRatio(this GramPoint point, int rank) =>
        rank * (point.Map.Order - (point.Map.Split > 0 ? rank : (rank - 1) / 2.0)) / point.Map.TotalCount;

    /// <summary>Whether a rank has nearly as many unknowns as there are constraints, so it may fit by chance.</summary>
    public static bool HasSlack(this GramPoint point, int rank) => point.FreedomRatio(rank) > 0.65;

    /// <summary>The highest rank, up to the point's, that the constraints can pin down.</summary>
    public static int DeterminedRank(this GramPoint point)
    {
        int rank = Math.Min(1, point.Rank);
        while (rank < point.Rank && point.FreedomRatio(rank + 1) <= 1)
        {
            rank++;
        }

        return rank;
    }

    public static int RankHolding(this GramPoint point, double shareOfTrace)
    {
        int rank = 0;
        for (double left = shareOfTrace * point.Trace; left > 0 && rank < point.Rank; rank++)
        {
            left -= point.Spectrum[rank];
        }

        return rank;
    }

    /// <summary>
    /// The rank, up to the most, after which the eigenvalues fall by the largest factor, and their ratio there.
    /// Eigenvalues as small as the error count as alike.
    /// </summary>
    public static (int Rank, double Ratio) WidestGap(this GramPoint point, int most)
    {
        Span<double> values = point.Spectrum;
        (int Rank, double Ratio) widest = (Math.Min(most, values.Length), 1);
        for (int rank = 1; rank <= most && rank < values.Length; rank++)
        {
            double floor = 0.1 * point.Error * values[0], ratio = (values[rank] + floor) / (values[rank - 1] + floor);
            widest = ratio < widest.Ratio ? (rank, ratio) : widest;
        }

        return widest;
    }
}
