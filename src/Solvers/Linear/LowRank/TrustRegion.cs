namespace NativeSdp;

/// <summary>
/// Newton steps on the spheres within a trust region, by truncated conjugate gradients, as in Absil, Baker and
/// Gallivan, "Trust-Region Methods on Riemannian Manifolds".
/// </summary>
internal sealed class TrustRegion
{
    private const int MostProducts = 2000;
    private readonly FactorLagrangian _function;
    private readonly NodeGraph _graph;
    private readonly SolveControl _control;
    private readonly AlignedArray _remainder, _search, _product, _step;
    private readonly double[] _weights;
    private double _radius;

    public TrustRegion(FactorLagrangian function, NodeGraph graph, int mostWidth, SolveControl control)
    {
        long length = (long)graph.Vertices * mostWidth;
        (_function, _graph, _control, _weights) = (function, graph, control, new double[graph.Vertices]);
        (_remainder, _search, _product, _step) = (new(length), new(length), new(length), new(length));
        Point = new(new(length), graph.Vertices, mostWidth);
    }

    /// <summary>R. After a change to it or to the function, call <see cref="Evaluate"/>.</summary>
    public RowBlock Point { get; set; }

    public double Value { get; private set; }

    public double GradientNorm { get; private set; }

    /// <summary>The products with the Hessian so far.</summary>
    public long Products { get; private set; }

    /// <summary>The multiplications in them.</summary>
    public double Work { get; private set; }

    /// <summary>Storage as large as the point's, which is free between steps.</summary>
    public AlignedArray Spare => _search;

    /// <inheritdoc cref="Spare"/>
    public AlignedArray OtherSpare => _step;

    public void Reset() => (_radius, Products, Work) = (0, 0, 0);

    /// <summary>Puts the point on the spheres, and evaluates the function there.</summary>
    public void Evaluate()
    {
        Retract(Point);
        Value = _function.Evaluate(Point, Point.In(_remainder));
        GradientNorm = Vectors.Norm(Point.In(_remainder).Span);
    }

    /// <summary>
    /// One step, which need not take the gradient far below the goal. False when rounding allows none.
    /// </summary>
    public bool TryStep(double goal)
    {
        _function.WritePreconditioner(Point, _weights);
        double reduction = Math.Max(0.2, 0.7 * goal / GradientNorm);
        (double predicted, double length, bool isCut) = SolveModel(Math.Min(reduction, 0.5));
        RowBlock trial = Point.In(_search);
        double noise = 1e-14 * (_graph.Vertices + Math.Abs(Value));

        // A step that fails is shortened, which costs far less than a new one.
        for (double share = 1; ; share /= 4)
        {
            Vectors.Combine(1, Point.Span, share, Point.In(_step).Span, trial.Span);
            Retract(trial);
            double value = _function.Evaluate(trial, Point.In(_remainder));
            double ratio = (Value - value + noise) / ((share * predicted) + noise);
            if (ratio > 0.05)
            {
                _radius = ratio < 0.25 || share < 1 ? length * Math.Min(share * 1.5, 0.5)
                    : ratio > 0.75 && isCut ? 2 * _radius
                    : _radius;
                trial.Span.CopyTo(Point.Span);
                (double before, Value, GradientNorm) = (GradientNorm, value, Vectors.Norm(Point.In(_remainder).Span));
                return predicted > noise || GradientNorm < 0.9 * before;
            }

            if (!(share > 1e-6))
            {
                Evaluate();
                return false;
            }
        }
    }

    private void Retract(RowBlock block)
    {
        Span<double> all = block.Span;
        int[] starts = _graph.GroupStarts;
        for (int sphere = 0; sphere < _graph.Spheres; sphere++)
        {
            Span<double> part = all[(starts[sphere] * block.Width)..(starts[sphere + 1] * block.Width)];
            double norm = Vectors.Norm(part);
            (part[0], norm) = norm > 1e-150 ? (part[0], norm) : (1, 1);
            Vectors.Scale(1 / norm, part);
        }
    }

    /// <summary>Leaves the step. Lengths are in the preconditioner's norm, by Steihaug's recurrences.</summary>
    private (double Decrease, double Length, bool IsCut) SolveModel(double reduction)
    {
        RowBlock remainder = Point.In(_remainder), search = Point.In(_search);
        RowBlock product = Point.In(_product), step = Point.In(_step);
        Vectors.Scale(-1, remainder.Span);
        search.Span.Clear();
        step.Span.Clear();
        _function.Kernels.Advance(0, 0, remainder, _weights, search, step);
        double size = Vectors.Dot(remainder.Span, search.Span), goal = reduction * reduction * size;
        (double stepSquare, double overlap, double searchSquare, double decrease) = (0, 0, size, 0);
        _radius = _radius > 0 ? _radius : Math.Sqrt(size);
        for (int count = 0;
            count < MostProducts && size > goal && (count == 0 || _control.Interruption is null);
            count++)
        {
            double curvature = _function.MultiplyHessian(Point, search, product), alpha = size / curvature;
            (Products, Work) = (Products + 1, Work + (_function.ProductCost * Point.Width));
            double reached = stepSquare + (alpha * ((2 * overlap) + (alpha * searchSquare)));
            if (!(curvature > 0 && reached < _radius * _radius))
            {
                double room = Math.Max(0, (_radius * _radius) - stepSquare);
                alpha = room / (overlap + Math.Sqrt((overlap * overlap) + (searchSquare * room)));
                Vectors.AddScaled(alpha, search.Span, step.Span);
                return (decrease + (alpha * (size - (alpha * curvature / 2))), _radius, true);
            }

            double next = _function.Kernels.Reduce(alpha, product, remainder, _weights), beta = next / size;
            _function.Kernels.Advance(alpha, beta, remainder, _weights, search, step);
            (stepSquare, decrease, size) = (reached, decrease + (alpha * size / 2), next);
            (overlap, searchSquare) = (beta * (overlap + (alpha * searchSquare)), next + (beta * beta * searchSquare));
        }

        return (decrease, Math.Sqrt(stepSquare), false);
    }
}
