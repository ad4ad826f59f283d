FROM python:3.13-slim

ENV KCPORTAL_HOME=/data PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_ROOT_USER_ACTION=ignore

# pandoc reads the Word files that coordinators upload as sections of a report.
RUN apt-get update && apt-get install --yes --no-install-recommends pandoc && rm -rf /var/lib/apt/lists/*

# The pins come first, so that a change to the code does not install them again.
COPY requirements.txt /source/
RUN pip install --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-deps /source \
    && useradd --create-home --uid 1000 kcportal \
    && install --directory --owner kcportal --mode 700 /data

USER kcportal
WORKDIR /home/kcportal
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "kcportal.wsgi", "--preload", "--bind=0.0.0.0:8000"]
