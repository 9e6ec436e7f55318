namespace NativeSdp.Tests;

/// <summary>Plain matrix arithmetic that shares no code with the product.</summary>
internal static class Dense
{
    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Vector(this Random random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => random.Gaussian())];

    public static double[,] Matrix(this Random random, int rows, int columns) =>
        Of(rows, columns, (_, _) => random.Gaussian());

    public static double[,] Symmetric(this Random random, int order)
    {
        double[,] a = random.Matrix(order, order);
        return Of(order, order, (i, j) => (a[i, j] + a[j, i]) / 2);
    }

    /// <summary>By Gram-Schmidt, twice.</summary>
    public static double[,] Orthogonal(this Random random, int order)
    {
        var rows = new List<double[]>();
        while (rows.Count < order)
        {
            double[] next = random.Vector(order);
            foreach (double[] row in rows.Concat(rows))
            {
                double overlap = Dot(row, next);
                for (int i = 0; i < order; i++)
                {
                    next[i] -= overlap * row[i];
                }
            }

            double length = Norm(next);
            rows.Add(Array.ConvertAll(next, value => value / length));
        }

        return Of(order, order, (i, j) => rows[j][i]);
    }

    public static double[,] Of(int rows, int columns, Func<int, int, double> entry)
    {
        double[,] result = new double[rows, columns];
        for (int k = 0; k < result.Length; k++)
        {
            result[k / columns, k % columns] = entry(k / columns, k % columns);
        }

        return result;
    }

    public static double[,] Identity(int order) => Of(order, order, (i, j) => i == j ? 1 : 0);

    public static double[,] Transpose(this double[,] a) => Of(a.GetLength(1), a.GetLength(0), (i, j) => a[j, i]);

    public static double[,] Plus(this double[,] a, double weight, double[,] b) =>
        Of(a.GetLength(0), a.GetLength(1), (i, j) => a[i, j] + (weight * b[i, j]));

    public static double[,] Times(this double[,] a, double[,] b) => Of(a.GetLength(0), b.GetLength(1), (i, j) =>
    {
        double sum = 0;
        for (int k = 0; k < a.GetLength(1); k++)
        {
            sum += a[i, k] * b[k, j];
        }

        return sum;
    });

    /// <summary>Q diag(values) Q'.</summary>
    public static double[,] Compose(double[,] q, IReadOnlyList<double> values) =>
        Of(q.GetLength(0), values.Count, (i, j) => q[i, j] * values[j]).Times(q.Transpose());

    public static double[] Flat(this double[,] a)
    {
        double[] flat = new double[a.Length];
        Buffer.BlockCopy(a, 0, flat, 0, sizeof(double) * a.Length);
        return flat;
    }

    public static double Dot(double[] x, double[] y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    public static double Norm(double[] x) => Math.Sqrt(Dot(x, x));

    public static double Norm(this double[,] a) => Norm(a.Flat());

    public static double DistanceTo(this double[,] a, double[,] b) => a.Plus(-1, b).Norm();

    /// <summary>Whether A + slack I has a Cholesky factor.</summary>
    public static bool IsPositive(this double[,] matrix, double slack)
    {
        int n = matrix.GetLength(0);
        double[,] a = matrix.Plus(slack, Identity(n));
        for (int k = 0; k < n; k++)
        {
            if (!(a[k, k] > 0))
            {
                return false;
            }

            for (int i = k + 1; i < n; i++)
            {
                for (int j = k + 1; j <= i; j++)
                {
                    a[i, j] -= a[i, k] * a[j, k] / a[k, k];
                }
            }
        }

        return true;
    }

    public static MatrixView View(this double[,] a) => new(a.Transpose().Flat(), a.GetLength(0), a.GetLength(1));

    public static double[,] ToArray(this MatrixView view, bool fromLower = false)
    {
        (double[] data, int stride) = (view.Data.ToArray(), view.Stride);
        return Of(
            view.Rows, view.Columns, (i, j) => fromLower && i < j ? data[(i * stride) + j] : data[(j * stride) + i]);
    }

    /// <summary>A block as a matrix; a vector block as a diagonal one.</summary>
    public static double[,] Block(this BlockMatrix matrix, int block, Cone cone) =>
        Of(cone.Size, cone.Size, (i, j) => i == j || cone.Kind == ConeKind.Psd ? matrix[block, i, j] : 0);
}

/// <summary>A matrix as an operator.</summary>
internal sealed class MatrixOperator(double[,] matrix) : ISymmetricOperator
{
    private readonly double[] _entries = matrix.Flat();

    public int Order => matrix.GetLength(0);

    public void Apply(MatrixView block, MatrixView result) =>
        Blas.MultiplySymmetric(new(_entries, Order, Order), block, result);
}
