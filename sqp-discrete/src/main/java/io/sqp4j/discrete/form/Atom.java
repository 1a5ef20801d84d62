package io.sqp4j.discrete.form;

/** A column that equals one simple nonlinear function of earlier columns. A linear program holds it by cuts. Immutable. */
public abstract class Atom implements Propagator {
    /** As a need: the model gains if the column falls below its function, so cuts must hold it up. */
    public static final int UNDER = 1;

    /** As a need: the model gains if the column rises above its function. */
    public static final int OVER = 2;

    public static final int BOTH = UNDER | OVER;

    /** Takes the cuts that atoms find. */
    public interface Cuts {
        /** No cut is taken whose violation is a smaller share of the column's value. */
        double LEAST_SHARE = 1e-8;
        /**
         * Offers the cut that the atom's column is at least an estimate, or for {@link #OVER}, at most. Returns whether it was
         * taken, which it is if it is well scaled and the point violates it.
         *
         * @param isLocal whether it holds only within the arguments' present bounds
         */
        boolean offer(Atom atom, int side, Linear estimate, boolean isLocal);
    }

    public final int column;

    /** Each is affine in one column, or a number. */
    public final Linear[] arguments;

    protected final Linear self;

    protected Atom(int column, Linear... arguments) {
        this.column = column;
        this.arguments = arguments.clone();
        self = Linear.column(column);
    }

    @Override
    public final int[] columns() {
        int[] columns = new int[arguments.length + 1];
        for (int k = 0; k < arguments.length; k++) {
            columns[k] = arguments[k].size() == 0 ? column : arguments[k].indices[0];
        }
        columns[arguments.length] = column;
        return columns;
    }

    /** Returns the function's range over a box. */
    public abstract Interval range(double[] lower, double[] upper);

    /** Returns the function at a point. */
    public abstract double value(double[] point);

    /** Returns the sides on which tangents hold throughout a box: {@link #UNDER} for a convex function. */
    public abstract int tangentSides(double[] lower, double[] upper);

    /** Returns 1 if the function rises with an argument throughout a box, -1 if it falls, and otherwise 0. */
    public abstract int monotonicity(int argument, double[] lower, double[] upper);

    /** Offers cuts on one side that hold in a domain and cut off a point. */
    public abstract void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts);

    @Override
    public boolean propagate(Domain domain) {
        return domain.narrow(self, range(domain.lower, domain.upper));
    }

    /** Returns what a need asks of something that the needed quantity follows with a sign, or with none if that is 0. */
    public static int needBy(int need, double sign) {
        return need == 0 || sign > 0 ? need : sign == 0 || need == BOTH ? BOTH : need ^ BOTH;
    }
}
