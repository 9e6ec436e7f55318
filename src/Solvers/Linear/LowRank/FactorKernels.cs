using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The passes of the low-rank method over a factor, fused because memory bounds them. The indices are trusted: they
/// come from a <see cref="NodeGraph"/> with a vertex for each row.
/// </summary>
internal sealed unsafe class FactorKernels(NodeGraph graph, Workers workers) : IParallelJob
{
    // Sums are taken over fixed parts, so that the number of threads does not change the path of a solve.
    private const int Parts = 24;

    // Rows that another thread has just written come slowly, unless they would not have been in the cache anyway.
    private readonly int _leastToShare = graph.IsLocal ? 20_000 : 1_000_000;
    private readonly double[] _sums = new double[Parts];
    private Call _call;

    private enum Pass
    {
        Multiply,
        Sample,
        Reduce,
        Advance,
    }

    private static int Lanes => Vector<double>.Count;

    /// <summary>
    /// result = P (M v + kept * result), for M's values on the graph's pattern and the projection P onto the tangent
    /// space of the spheres at R. Writes what P took away, as multiples of R, and returns v · result. Without room for
    /// those, nothing is projected.
    /// </summary>
    public double Multiply(double[] values, RowBlock v, bool keeps, RowBlock r, double[] normals, RowBlock result) =>
        Run(new(Pass.Multiply, values, v, r, result, keeps ? 1 : 0), normals);

    /// <summary>products[k] = (U_i·V_j + U_j·V_i) / 2 for the first pairs (i, j).</summary>
    public void Sample(RowBlock u, RowBlock v, Span<double> products) => Run(new(Pass.Sample, [], u, v), products);

    /// <summary>remainder -= alpha * product. Returns Σ weights_i |remainder_i|².</summary>
    public double Reduce(double alpha, RowBlock product, RowBlock remainder, double[] weights) =>
        Run(new(Pass.Reduce, weights, product, remainder, Alpha: alpha));

    /// <summary>step += alpha * search, then search = diag(weights) remainder + beta * search.</summary>
    public void Advance(
        double alpha, double beta, RowBlock remainder, double[] weights, RowBlock search, RowBlock step) =>
        Run(new(Pass.Advance, weights, remainder, search, step, alpha, beta));

    /// <summary>A thread has the same rows in every pass, so they stay in its cache.</summary>
    void IParallelJob.Execute(Share share, MatrixView input, MatrixView output)
    {
        (int first, int count) = share.Of(Parts);
        for (int part = first; part < first + count; part++)
        {
            _sums[part] = Execute(new(part, Parts), output);
        }
    }

    private double Execute(Share share, MatrixView output)
    {
        (Pass pass, double[] values, RowBlock a, RowBlock b, RowBlock c, double alpha, double beta) = _call;
        (int first, int count) = share.Of(pass == Pass.Sample ? output.Rows : graph.GroupStarts.Length - 1);
        (int from, int to) =
            pass == Pass.Sample ? default : (graph.GroupStarts[first], graph.GroupStarts[first + count]);
        return pass switch
        {
            Pass.Multiply => MultiplyGroups(first, first + count, values, a, alpha != 0, b, output.Data, c),
            Pass.Sample => SamplePairs(first, a, b, output.Data[..(first + count)]),
            Pass.Reduce => ReduceRows(from, alpha, a, b, values.AsSpan(0, to)),
            _ => AdvanceRows(from, alpha, beta, a, values.AsSpan(0, to), b, c),
        };
    }

    private double Run(in Call call, Span<double> output = default)
    {
        _call = call;
        workers.Run(this, default, new(output, output.Length, 1), split: call.A.Span.Length >= _leastToShare);
        double sum = 0;
        foreach (double part in _sums)
        {
            sum += part;
        }

        return sum;
    }

    [MethodImpl(Vectors.Hot)]
    private double MultiplyGroups(
        int from, int to, double[] values, RowBlock v, bool keeps, RowBlock r, Span<double> normals, RowBlock result)
    {
        (nint width, int[] groups, int[] starts) = (v.Width, graph.GroupStarts, graph.Starts);
        Vector<double> total = default;
        fixed (double* weights = values, source = v.Span, point = r.Span, target = result.Span)
        fixed (int* neighbours = graph.Neighbours)
        {
            for (int group = from, vertex = groups[from]; group < to; group++)
            {
                nint first = vertex * width, end = groups[group + 1] * width;
                for (; vertex < groups[group + 1]; vertex++)
                {
                    int start = starts[vertex];
                    Combine(weights + start, neighbours + start, starts[vertex + 1] - start, source, width, keeps,
                        target + (vertex * width));
                }

                Vector<double> normal = default;
                if (group < normals.Length)
                {
                    for (nint j = first; j < end; j += Lanes)
                    {
                        normal = Vectors.MultiplyAdd(Vector.Load(point + j), Vector.Load(target + j), normal);
                    }

                    normal = new(-(normals[group] = Vector.Sum(normal)));
                }

                Vector<double> sum = default;
                for (nint j = first; j < end; j += Lanes)
                {
                    Vector<double> tangent =
                        Vectors.MultiplyAdd(normal, Vector.Load(point + j), Vector.Load(target + j));
                    tangent.Store(target + j);
                    sum = Vectors.MultiplyAdd(tangent, Vector.Load(source + j), sum);
                }

                total += sum;
            }
        }

        return Vector.Sum(total);
    }

    [MethodImpl(Vectors.Hot)]
    private double SamplePairs(int from, RowBlock u, RowBlock v, Span<double> products)
    {
        (nint width, int[] firsts, int[] seconds) = (v.Width, graph.Firsts, graph.Seconds);
        fixed (double* left = u.Span, right = v.Span)
        {
            for (int k = from; k < products.Length; k++)
            {
                (nint i, nint j) = (firsts[k] * width, seconds[k] * width);
                Vector<double> one = default, other = default;
                for (nint c = 0; c < width; c += Lanes)
                {
                    one = Vectors.MultiplyAdd(Vector.Load(left + i + c), Vector.Load(right + j + c), one);
                    other = Vectors.MultiplyAdd(Vector.Load(left + j + c), Vector.Load(right + i + c), other);
                }

                products[k] = Vector.Sum(one + other) / 2;
            }
        }

        return 0;
    }

    [MethodImpl(Vectors.Hot)]
    private static double ReduceRows(int from, double alpha, RowBlock product, RowBlock remainder, Span<double> weights)
    {
        nint width = remainder.Width;
        Vector<double> total = default, step = new(-alpha);
        fixed (double* change = product.Span, own = remainder.Span)
        {
            for (nint i = from, j = from * width; i < weights.Length; i++)
            {
                Vector<double> sum = default;
                for (nint end = j + width; j < end; j += Lanes)
                {
                    Vector<double> next = Vectors.MultiplyAdd(step, Vector.Load(change + j), Vector.Load(own + j));
                    next.Store(own + j);
                    sum = Vectors.MultiplyAdd(next, next, sum);
                }

                total = Vectors.MultiplyAdd(sum, new(weights[(int)i]), total);
            }
        }

        return Vector.Sum(total);
    }

    [MethodImpl(Vectors.Hot)]
    private static double AdvanceRows(
        int from, double alpha, double beta, RowBlock remainder, Span<double> weights, RowBlock search, RowBlock step)
    {
        nint width = remainder.Width;
        fixed (double* left = remainder.Span, direction = search.Span, sum = step.Span)
        {
            for (nint i = from, j = from * width; i < weights.Length; i++)
            {
                Vector<double> weight = new(weights[(int)i]);
                for (nint end = j + width; j < end; j += Lanes)
                {
                    Vector<double> old = Vector.Load(direction + j);
                    Vectors.MultiplyAdd(new(alpha), old, Vector.Load(sum + j)).Store(sum + j);
                    Vectors.MultiplyAdd(weight, Vector.Load(left + j), beta * old).Store(direction + j);
                }
            }
        }

        return 0;
    }

    /// <summary>One row of the product, with up to four vectors of it in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(
        double* weights, int* indices, int count, double* source, nint width, bool keeps, double* row)
    {
        nint j = 0;
        for (; j + (4 * Lanes) <= width; j += 4 * Lanes)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            for (int k = 0; k < count; k++)
            {
                Vector<double> weight = new(weights[k]);
                double* other = source + (indices[k] * width) + j;
                a = Vectors.MultiplyAdd(weight, Vector.Load(other), a);
                b = Vectors.MultiplyAdd(weight, Vector.Load(other + Lanes), b);
                c = Vectors.MultiplyAdd(weight, Vector.Load(other + (2 * Lanes)), c);
                d = Vectors.MultiplyAdd(weight, Vector.Load(other + (3 * Lanes)), d);
            }

            Put(a, keeps, row + j);
            Put(b, keeps, row + j + Lanes);
            Put(c, keeps, row + j + (2 * Lanes));
            Put(d, keeps, row + j + (3 * Lanes));
        }

        // An odd last vector is computed twice, which costs less than a third loop.
        for (; j < width; j += 2 * Lanes)
        {
            nint next = j + Lanes < width ? Lanes : 0;
            Vector<double> a = default, b = default;
            for (int k = 0; k < count; k++)
            {
                Vector<double> weight = new(weights[k]);
                double* other = source + (indices[k] * width) + j;
                a = Vectors.MultiplyAdd(weight, Vector.Load(other), a);
                b = Vectors.MultiplyAdd(weight, Vector.Load(other + next), b);
            }

            Put(a, keeps, row + j);
            if (next > 0)
            {
                Put(b, keeps, row + j + next);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(Vector<double> sum, bool keeps, double* target) =>
        (keeps ? sum + Vector.Load(target) : sum).Store(target);

    private readonly record struct Call(
        Pass Pass, double[] Values, RowBlock A, RowBlock B, RowBlock C = default, double Alpha = 0, double Beta = 0);
}
