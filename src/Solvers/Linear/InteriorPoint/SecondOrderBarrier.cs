namespace NativeSdp;

/// <summary>
/// A second-order cone with the scaling of Nesterov and Todd: H = W² = η² (2 w w' - J), where J = diag(1, -1, ..., -1)
/// and W s = W^-1 x = λ.
/// </summary>
internal sealed class SecondOrderBarrier : ConeBarrier
{
    private readonly SparseMatrix _columns;
    private readonly int[] _rows;
    private readonly double[] _x, _s, _w, _lambda, _secondOrder, _work, _image;
    private double _eta;

    /// <summary>The image has a zero for each row of A, and is left so; cones may share it.</summary>
    public SecondOrderBarrier(Range range, int size, SparseMatrix columns, double[] image)
        : base(range)
    {
        (_columns, _image) = (columns, image);
        _rows = [.. Enumerable.Range(range.Start.Value, size)
            .SelectMany(k => columns.IndicesOf(k).ToArray()).Distinct().Order()];
        (_x, _s, _w) = (new double[size], new double[size], new double[size]);
        (_lambda, _secondOrder, _work) = (new double[size], new double[size], new double[size]);
    }

    public override int Degree => 1;

    public override void SetIdentity(double size, Span<double> x)
    {
        x.Clear();
        x[0] = size;
    }

    public override bool TrySetPrimal(ReadOnlySpan<double> x) => x.TryCopyTo(_x) && x[0] > 0 && Determinant(x) > 0;

    public override bool TrySetDual(ReadOnlySpan<double> s) => s.TryCopyTo(_s) && s[0] > 0 && Determinant(s) > 0;

    public override void AddSchur(MatrixView schur)
    {
        double primal = Math.Sqrt(Determinant(_x)), dual = Math.Sqrt(Determinant(_s));
        double norm = Math.Sqrt(2 + (2 * Vectors.Dot(_x, _s) / (primal * dual)));
        _eta = Math.Sqrt(primal / dual);
        for (int k = 0; k < _w.Length; k++)
        {
            int column = Range.Start.Value + k;
            _w[k] = ((_x[k] / primal) + ((k == 0 ? 1 : -1) * _s[k] / dual)) / norm;
            AddColumn(_columns, column, (k == 0 ? -1 : 1) * _eta * _eta, schur);
            for (int e = 0; e < _columns.IndicesOf(column).Length; e++)
            {
                _image[_columns.IndicesOf(column)[e]] += _w[k] * _columns.ValuesOf(column)[e];
            }
        }

        for (int j = 0; j < _rows.Length; j++)
        {
            double factor = 2 * _eta * _eta * _image[_rows[j]];
            foreach (int row in _rows.AsSpan(j))
            {
                schur[row, _rows[j]] += factor * _image[row];
            }

            _image[_rows[j]] = 0;
        }

        Scale(1, _s, _lambda);
    }

    /// <summary>dx = W (λ \ (target e - second order) - λ - W ds).</summary>
    public override void Respond(ReadOnlySpan<double> ds, Aim? aim, bool forRows, Span<double> dx)
    {
        Scale(1, ds, dx);
        Array.Clear(_work);
        if (aim is (double target, bool corrects))
        {
            Vectors.AddScaled(corrects ? -1 : 0, _secondOrder, _work);
            _work[0] += target;
            Span<double> tail = _work.AsSpan(1);
            _work[0] = ((_lambda[0] * _work[0]) - Vectors.Dot(_lambda.AsSpan(1), tail)) / Determinant(_lambda);
            Vectors.Combine(1 / _lambda[0], tail, -_work[0] / _lambda[0], _lambda.AsSpan(1), tail);
            Vectors.AddScaled(-1, _lambda, _work);
        }

        Vectors.AddScaled(-1, dx, _work);
        Scale(1, _work, dx);
    }

    public override void Remember(ReadOnlySpan<double> dx, ReadOnlySpan<double> ds)
    {
        Scale(-1, dx, _work);
        Scale(1, ds, _secondOrder);
        double head = Vectors.Dot(_work, _secondOrder);
        Vectors.Combine(_secondOrder[0], _work, _work[0], _secondOrder, _secondOrder);
        _secondOrder[0] = head;
    }

    /// <summary>The inverse step is the largest root of det(u point + direction) = 0.</summary>
    public override double LongestStep(bool primal, ReadOnlySpan<double> direction, double most)
    {
        ReadOnlySpan<double> point = primal ? _x : _s;
        double square = Determinant(point), half = (point[0] * direction[0]) - Vectors.Dot(point[1..], direction[1..]);
        double root = Math.Sqrt(Math.Max(0, (half * half) - (square * Determinant(direction))));
        double inverse = half > 0 ? -Determinant(direction) / (half + root) : (root - half) / square;
        return inverse * most > 1 ? 1 / inverse : most;
    }

    private static double Determinant(ReadOnlySpan<double> x)
    {
        double radius = Vectors.Norm(x[1..]);
        return (x[0] - radius) * (x[0] + radius);
    }

    /// <summary>result = W v for a power of 1, and W^-1 v for -1.</summary>
    private void Scale(int power, ReadOnlySpan<double> v, Span<double> result)
    {
        double factor = power > 0 ? _eta : 1 / _eta, overlap = Vectors.Dot(_w.AsSpan(1), v[1..]);
        Vectors.Combine(factor, v[1..], factor * ((power * v[0]) + (overlap / (1 + _w[0]))), _w.AsSpan(1), result[1..]);
        result[0] = factor * ((_w[0] * v[0]) + (power * overlap));
    }
}
