namespace NativeSdp;

/// <summary>Level-1 operations that a solver's threads share when the vectors are long.</summary>
internal sealed class SharedVectors(Workers workers) : IParallelJob
{
    private const int LeastLengthToShare = 100_000;
    private readonly double[] _sums = new double[workers.Count];
    private double _alpha, _beta;
    private bool _isDot;

    public double Dot(Span<double> x, Span<double> y)
    {
        if (!Shares(x))
        {
            return Vectors.Dot(x, y);
        }

        Array.Clear(_sums);
        _isDot = true;
        workers.Run(this, new(x, x.Length, 1), new(y, x.Length, 1));
        double sum = 0;
        foreach (double part in _sums)
        {
            sum += part;
        }

        return sum;
    }

    /// <summary>y = alpha x + beta y.</summary>
    public void Add(double alpha, Span<double> x, Span<double> y, double beta = 1)
    {
        (_alpha, _beta, _isDot) = (alpha, beta, false);
        workers.Run(this, new(x, x.Length, 1), new(y, x.Length, 1), split: Shares(x));
    }

    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        (int first, int length) = share.Of(input.Rows);
        Span<double> x = input.Data.Slice(first, length), y = output.Data.Slice(first, length);
        if (_isDot)
        {
            _sums[share.Index] = Vectors.Dot(x, y);
        }
        else
        {
            Vectors.Combine(_alpha, x, _beta, y, y);
        }
    }

    private bool Shares(Span<double> x) => workers.Count > 1 && x.Length >= LeastLengthToShare;
}
