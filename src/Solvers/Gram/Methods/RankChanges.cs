namespace NativeSdp;

/// <summary>Adds the columns that would lower μ trace X + |A(X) - b|² / 2, and drops those that raise it.</summary>
internal sealed class RankChanges(GramPoint point, DescentOperator descent, OperatorSpectrum spectrum)
{
    /// <summary>The most columns added at once.</summary>
    public const int MostAdded = 16;

    /// <summary>A limit on the rank below the reserved one.</summary>
    public int Ceiling { get; set; } = int.MaxValue;

    private int Room => Math.Min(Ceiling, point.Factor.MaxRank) - point.Rank;

    /// <summary>
    /// The largest eigenvalue of -(S + μI), which is at most 0 at the convex optimum; NaN on failure.
    /// </summary>
    public double LargestDescent(double penalty, double accuracy) =>
        TryFind(penalty, 1, accuracy, balanced: false) ? spectrum.Values[0] : double.NaN;

    /// <summary>Adds up to <paramref name="most"/> leading eigenvectors of -(S + μI). False if none helps.</summary>
    public bool TryRaise(double penalty, int most, double accuracy = double.PositiveInfinity)
    {
        most = Math.Min(Math.Min(most, MostAdded), Math.Min(spectrum.MaxCount, Room));
        return most > 0 && TryFind(penalty, most, accuracy / point.Map.MeanMass, balanced: true) && TryAppendFound();
    }

    /// <summary>Adds the eigenvectors just found that stand out, at the length that is best.</summary>
    public bool TryAppendFound()
    {
        Span<double> values = spectrum.Values;
        int count = 0;
        for (double floor = 0; count < values.Length && values[count] > floor; count++)
        {
            Vectors.Scale(Math.Sqrt(values[count] / values[0]), spectrum.Vectors.Column(count));
            floor = descent.Penalty == 0 ? Math.Max(0.5 * values[0], 0.8 * values[count]) : 0.1 * values[0];
        }

        if (count == 0 || count > Room)
        {
            return false;
        }

        RowBlock added = descent.ToFactorRows(spectrum.Vectors.ColumnRange(0, count), RowBlock.WidthFor(count));
        (double slope, double curvature) = Effect(added, descent.Penalty);
        double weight = -slope / curvature;
        if (!(weight > 0 && double.IsFinite(weight)))
        {
            return false;
        }

        int rank = point.Rank;
        point.Factor.Reshape(rank, rank + count);
        for (int i = 0; i < added.Rows; i++)
        {
            Vectors.Scale(Math.Sqrt(weight), added.Row(i)[..count], point.Block.Row(i).Slice(rank, count));
        }

        point.AddToResidual(weight, point.Measured);
        return true;
    }

    /// <summary>Drops the shortest columns while that does not raise the objective.</summary>
    public void Prune(double penalty)
    {
        for (bool sorted = point.TryDiagonalize(); sorted && point.Rank > 0;)
        {
            var last = new RowBlock(point.Scratch, point.Map.Order, RowBlock.WidthFor(1));
            last.Span.Clear();
            point.Block.Transposed.RowRange(point.Rank - 1, 1).CopyTo(last.Transposed.RowRange(0, 1));
            (double slope, double curvature) = Effect(last, penalty);
            if (curvature / 2 > slope && point.Spectrum[^1] > 1e-15 * point.Spectrum[0])
            {
                return;
            }

            point.Factor.Reshape(point.Rank - 1, point.Rank - 1);
            point.AddToResidual(-1, point.Measured);
        }
    }

    /// <summary>Adding t V V' changes the objective by slope t + curvature t² / 2.</summary>
    private (double Slope, double Curvature) Effect(RowBlock columns, double penalty)
    {
        point.Map.Measure(columns, columns, point.Measured);
        return (point.Dot(point.Residual, point.Measured) + (penalty * Vectors.Dot(columns.Span, columns.Span)),
            point.Dot(point.Measured, point.Measured));
    }

    private bool TryFind(double penalty, int count, double accuracy, bool balanced)
    {
        point.Map.LoadAdjoint(point.Residual);
        (descent.Penalty, descent.IsBalanced) = (penalty, balanced);
        return spectrum.TryFindLeading(descent, count, accuracy);
    }
}
