namespace NativeSdp.Tests;

/// <summary>Planted Gram problems of every kind, with their operators as plain matrices.</summary>
internal static class GramProblems
{
    public static double[,] Planted(this Random random, int order, int rank) =>
        random.Matrix(order, rank) is var factor ? factor.Times(factor.Transpose()) : null!;

    public static MatrixEntry[] Sample(this Random random, double[,] matrix, double share) =>
    [
        .. from i in Enumerable.Range(0, matrix.GetLength(0))
           from j in Enumerable.Range(0, i + 1)
           where random.NextDouble() < share
           select random.Next(2) == 0 ? new MatrixEntry(i, j, matrix[i, j]) : new(j, i, matrix[i, j]),
    ];

    /// <summary>The distances between the rows that are nearer than the reach.</summary>
    public static MatrixEntry[] Distances(double[,] points, double reach) =>
    [
        .. from i in Enumerable.Range(0, points.GetLength(0))
           from j in Enumerable.Range(0, i)
           let distance =
               Math.Sqrt(Enumerable.Range(0, points.GetLength(1)).Sum(k => Math.Pow(points[i, k] - points[j, k], 2)))
           where distance < reach
           select new MatrixEntry(i, j, distance),
    ];

    /// <summary>Rows of very different sizes, with five entries each.</summary>
    public static GramProblem Constraints(this Random random, double[,] matrix, int count)
    {
        int order = matrix.GetLength(0);
        MatrixEntry[][] rows =
        [
            .. from _ in Enumerable.Range(0, count)
               let size = Math.Pow(3, random.Next(-1, 2))
               select Enumerable.Range(0, 5).Select(
                   _ => new MatrixEntry(random.Next(order), random.Next(order), size * random.Gaussian())).ToArray(),
        ];
        return GramProblem.FromConstraints(
            order, rows,
            [.. rows.Select(
                row => row.Sum(at => (at.Row == at.Column ? 1 : 2) * at.Value * matrix[at.Row, at.Column]))]);
    }

    /// <summary>Phase retrieval: the values a' W a for random vectors a.</summary>
    public static GramProblem Quadratics(this Random random, double[,] matrix, int count)
    {
        double[,] probes = random.Matrix(count, matrix.GetLength(0)),
            values = probes.Times(matrix).Times(probes.Transpose());
        return GramProblem.FromOperator(
            new QuadraticProbes(probes), [.. Enumerable.Range(0, count).Select(k => values[k, k])]);
    }

    public static double[,] Matrix(this GramFactor factor) =>
        Dense.Of(factor.Order, factor.Order, (i, j) => factor[i, j]);
}

internal class QuadraticProbes(double[,] probes) : IGramOperator
{
    public int Order => probes.GetLength(1);

    public int Count => probes.GetLength(0);

    public virtual void Apply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int width, Span<double> result)
    {
        for (int k = 0; k < Count; k++)
        {
            for (int column = 0; column < width; column++)
            {
                result[k] += Probe(k, left, width, column) * Probe(k, right, width, column);
            }
        }
    }

    public void ApplyAdjoint(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> block, int width,
        Span<double> result)
    {
        for (int k = 0; k < Count; k++)
        {
            for (int column = 0; column < width; column++)
            {
                double weight = multipliers[k] * Probe(k, block, width, column);
                for (int i = 0; i < Order; i++)
                {
                    result[(i * width) + column] += weight * probes[k, i];
                }
            }
        }
    }

    private double Probe(int k, ReadOnlySpan<double> block, int width, int column)
    {
        double sum = 0;
        for (int i = 0; i < Order; i++)
        {
            sum += probes[k, i] * block[(i * width) + column];
        }

        return sum;
    }
}
