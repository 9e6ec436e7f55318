namespace NativeSdp;

/// <summary>Nonnegative numbers: H = x / s.</summary>
internal sealed class OrthantBarrier(Range range, int size, SparseMatrix columns) : ConeBarrier(range)
{
    private readonly double[] _x = new double[size], _s = new double[size], _secondOrder = new double[size];

    public override int Degree => _x.Length;

    public override void SetIdentity(double size, Span<double> x) => x.Fill(size);

    public override bool TrySetPrimal(ReadOnlySpan<double> x) => TryTake(x, _x);

    public override bool TrySetDual(ReadOnlySpan<double> s) => TryTake(s, _s);

    public override void AddSchur(MatrixView schur)
    {
        for (int k = 0; k < _x.Length; k++)
        {
            AddColumn(columns, Range.Start.Value + k, _x[k] / _s[k], schur);
        }
    }

    public override void Respond(ReadOnlySpan<double> ds, Aim? aim, bool forRows, Span<double> dx)
    {
        for (int k = 0; k < _x.Length; k++)
        {
            double miss = aim is (double target, bool corrects)
                ? target - (_x[k] * _s[k]) - (corrects ? _secondOrder[k] : 0)
                : 0;
            dx[k] = (miss - (_x[k] * ds[k])) / _s[k];
        }
    }

    public override void Remember(ReadOnlySpan<double> dx, ReadOnlySpan<double> ds) =>
        Vectors.Multiply(dx, ds, _secondOrder);

    public override double LongestStep(bool primal, ReadOnlySpan<double> direction, double most)
    {
        double[] point = primal ? _x : _s;
        for (int k = 0; k < point.Length; k++)
        {
            most = direction[k] < 0 ? Math.Min(most, -point[k] / direction[k]) : most;
        }

        return most;
    }

    private static bool TryTake(ReadOnlySpan<double> values, double[] kept)
    {
        values.CopyTo(kept);
        foreach (double value in values)
        {
            if (!(value > 0))
            {
                return false;
            }
        }

        return true;
    }
}
